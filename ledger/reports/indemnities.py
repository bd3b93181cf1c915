"""What has been paid of the indemnities, and what is still owed either way."""

from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet, Sum

from ledger.chart import Role
from ledger.models import INDEMNITY_CASH, INDEMNITY_KINDS, NOTHING, Entry, balance_of


def indemnity_totals(covered: Q) -> dict[str, Decimal]:
    """Each holder's account on each policy is netted on its own. `to_recover` is negative."""
    accounts = _accounts(Entry.objects.filter(covered)).annotate(cash=balance_of(Role.BANK))
    totals = accounts.aggregate(
        paid=Sum("cash"),
        to_pay=Sum("balance", filter=Q(balance__lt=0)),
        to_recover=Sum("balance", filter=Q(balance__gt=0)),
    )
    return {name: NOTHING - (total or 0) for name, total in totals.items()}


def entries_behind(total: str) -> Q:
    """For one of the `indemnity_totals`: its payments, or all the entries of the policies that have some."""
    if total == "paid":
        return Q(kind__in=INDEMNITY_CASH)
    accounts = _accounts(Entry.objects.all()).filter(
        Q(balance__lt=0) if total == "to_pay" else Q(balance__gt=0)
    )
    return Q(kind__in=INDEMNITY_KINDS, declaration__in=accounts.values("declaration"))


def _accounts(entries: QuerySet[Entry]) -> QuerySet[Entry, Any]:
    by_account = entries.filter(kind__in=INDEMNITY_KINDS).order_by().values("declaration", "holder")
    return by_account.annotate(balance=balance_of(Role.HOLDER_INDEMNITIES))
