"""What the home page shows of the bank's lines."""

from django.urls import reverse

from banking.models import BankLine

VIEW = "banking.view_bankline"


def unmatched_count() -> int:
    return BankLine.objects.filter(state=BankLine.State.UNMATCHED).count()


def alarm_count() -> int:
    return BankLine.objects.filter(state=BankLine.State.ALARM).count()


def unmatched_url() -> str:
    return _list_url(BankLine.State.UNMATCHED)


def alarms_url() -> str:
    return _list_url(BankLine.State.ALARM)


def _list_url(state: str) -> str:
    return f"{reverse('admin:banking_bankline_changelist')}?state__exact={state}"
