"""Writing the journal: whatever the documents say and it lacks is appended."""

from collections.abc import Collection
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q
from django.dispatch import receiver
from django.utils import timezone, translation

from claims.models import Advance, Settlement, Transfer
from common.importing.batch import batches
from common.lookups import Among
from ledger.chart import Role
from ledger.comparison import Difference, differences
from ledger.facts.fact import Fact
from ledger.models import Entry
from policies.models import Declaration, Receipt
from policies.services.locks import lock_declarations
from policies.signals import cover_changed, money_moved

POLICIES_AT_ONCE = 500
_COPIED = tuple(name for name in Fact._fields if name != "stands")


@receiver(money_moved)
def book_money(*, ids: Collection[int], **_signal: Any) -> None:
    book(ids)


@receiver(cover_changed)
def book_cover(*, ids: Collection[int], **_signal: Any) -> None:
    """Only leaving force, coming back to it or changing hands bears on the journal.

    This comes in the middle of a service, whose payments may be half recorded. They wait for `money_moved`.
    """
    is_affected = (
        ~Q(declaration__state=Declaration.State.IN_FORCE)
        | ~Q(holder=F("declaration__holder"))
        | Q(reverses__isnull=False)
    )
    affected = Entry.objects.filter(Among("declaration", ids), is_affected).order_by()
    book(set(affected.values_list("declaration", flat=True)), with_cash=False)


def book(declaration_ids: Collection[int], *, with_cash: bool = True) -> None:
    """The caller's transaction holds the declarations' locks. Safe to repeat."""
    for ids in batches(sorted(declaration_ids), POLICIES_AT_ONCE):
        _settle([found for found in differences(ids) if with_cash or not _is_cash(found)])


def book_earlier_records() -> int:
    """Of the policies that have documents and no entry at all. Returns how many there were."""
    documents = (
        Receipt.objects.exclude(amount=0, net_premium=0),
        Settlement.objects.filter(number__isnull=False).exclude(amount_due=0),
        Advance.objects.all(),
        Transfer.objects.exclude(amount=0),
    )
    unbooked = ~Exists(Entry.objects.filter(declaration=OuterRef("declaration")))
    ids = {
        pk
        for found in documents
        for pk in found.filter(unbooked).order_by().values_list("declaration", flat=True)
    }
    for some in batches(sorted(ids), POLICIES_AT_ONCE):
        with transaction.atomic():
            lock_declarations(some)
            book(some)
    return len(ids)


def _is_cash(difference: Difference) -> bool:
    moved = difference.fact or difference.entries[0]
    return Role.BANK in (moved.debit, moved.credit)


def _settle(found: list[Difference]) -> None:
    """First entries are written apart, since one that no longer stands needs its number to be reversed."""
    first, later, today = [], [], timezone.localdate()
    for difference in found:
        fact = difference.fact
        if fact and not difference.entries:
            first.append(entry := _copy(fact, booked_on=fact.occurred_on))
            if not fact.stands:
                later.append(_reversal(entry, today))
            continue
        last = difference.entries[-1]
        if difference.standing:
            later.append(last := _reversal(last, today))
        if fact and fact.stands:
            # Any earlier, and it would count twice until the day of the reversal.
            later.append(
                _copy(fact, version=last.version + 1, booked_on=max(fact.occurred_on, last.booked_on))
            )
    for entries in filter(None, (first, later)):
        _write(entries)


def _copy(original: Fact | Entry, **fields: Any) -> Entry:
    return Entry(**{name: getattr(original, name) for name in _COPIED} | fields)


def _reversal(entry: Entry, today: date) -> Entry:
    swapped = {"debit": entry.credit, "credit": entry.debit}
    return _copy(
        entry, reverses=entry, version=entry.version, booked_on=max(entry.booked_on, today), **swapped
    )


def _write(entries: list[Entry]) -> None:
    with translation.override("es"):
        for entry in entries:
            # What it reverses may have got its number only just now.
            entry.reverses = entry.reverses
            entry.concept = entry.wording
    Entry.objects.bulk_create(entries, batch_size=POLICIES_AT_ONCE)
