"""Accounts that a bank has called wrong, closed or blocked."""

import re
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils import timezone

from common.bank_reasons import BAD_ACCOUNT
from policies.models import AccountBlock

_BAD_ACCOUNT_CODE = re.compile(rf"\b({'|'.join(BAD_ACCOUNT)})\b", re.IGNORECASE)


def live_blocks() -> QuerySet[AccountBlock]:
    return AccountBlock.objects.filter(lifted_at=None)


def block_if_bad(*, iban: str, end_to_end_id: UUID, code: str, reason: str) -> None:
    """A clerk may have copied the bank's code into the reason."""
    if found := _BAD_ACCOUNT_CODE.search(code or reason):
        AccountBlock.objects.create(iban=iban, code=found[1].upper(), end_to_end_id=end_to_end_id)


def lift_blocks(*, by: User | None, **which: str | UUID) -> None:
    """By `iban`, when it is confirmed again, or by `end_to_end_id`, when that return was a mistake."""
    live_blocks().filter(**which).update(lifted_at=timezone.now(), lifted_by=by)
