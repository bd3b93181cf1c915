"""Checking that the journal says what the documents say."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from decimal import Decimal

from django.db import transaction
from django.db.models import F, Q
from django.utils.translation import gettext as _

from claims.payments.balances import netted
from claims.settlements.verification import Cause, Finding
from common import formats
from common.importing.batch import batches
from common.lookups import Among
from ledger.chart import Role
from ledger.comparison import differences
from ledger.facts.premiums import receipt_stands
from ledger.journal import POLICIES_AT_ONCE
from ledger.models import NOTHING, Entry, balance_of
from ledger.triggers import missing_triggers
from policies.models import Charge, Declaration, Holder, Receipt
from policies.services.locks import lock_declarations


def verify_ledger() -> Iterator[Finding]:
    """Writes nothing."""
    for name in missing_triggers():
        detail = _("la base de datos no impide cambiar los asientos: falta el disparador %(name)s")
        yield Finding(Cause.MISSING, _("Libro diario"), detail % {"name": name})
    yield from _reversal_findings()
    for ids in batches(
        list(Declaration.objects.order_by("pk").values_list("pk", flat=True)), POLICIES_AT_ONCE
    ):
        if _findings(ids):
            # Someone may have been writing between two of the queries.
            with transaction.atomic():
                lock_declarations(ids)
                confirmed = _findings(ids)
            yield from confirmed


def _findings(ids: Collection[int]) -> list[Finding]:
    return [*_entry_findings(ids), *_indemnity_findings(ids), *_premium_findings(ids)]


def _reversal_findings() -> Iterator[Finding]:
    same = {name: F(f"reverses__{name}") for name in ("key", "amount", "declaration", "holder")}
    mirrors = Q(debit=F("reverses__credit"), credit=F("reverses__debit"), **same)
    for entry in Entry.objects.filter(~mirrors, reverses__isnull=False).order_by("pk"):
        yield Finding(Cause.ALTERED, str(entry), _("no es el inverso del asiento que anula"))


def _entry_findings(ids: Collection[int]) -> Iterator[Finding]:
    for difference in differences(ids):
        fact = difference.fact
        if entry := difference.standing:
            if fact and fact.stands:
                detail = _("no coincide con su documento: %(what)s, de %(amount)s, del %(day)s")
                words = {"amount": formats.euros(fact.amount), "day": formats.day(fact.occurred_on)}
            else:
                detail, words = _("ningún documento vigente lo respalda: %(what)s"), {}
            yield Finding(Cause.ALTERED, str(entry), detail % (words | {"what": entry.wording}))
        elif fact:
            what = Entry(kind=fact.kind, document=fact.document).wording
            detail = _("falta un asiento: %(what)s, de %(amount)s")
            yield Finding(
                Cause.MISSING, fact.policy, detail % {"what": what, "amount": formats.euros(fact.amount)}
            )


def _indemnity_findings(ids: Collection[int]) -> Iterator[Finding]:
    entries = Entry.objects.filter(Among("declaration", ids)).order_by().values_list("declaration", "holder")
    rows = entries.annotate(balance=balance_of(Role.HOLDER_INDEMNITIES))
    booked = {(policy, holder): -balance for policy, holder, balance in rows}
    owed = {(balance.declaration.pk, balance.holder.pk): balance.amount for balance in netted(ids)}
    for policy, holder in sorted(booked.keys() | owed.keys()):
        if (found := booked.get((policy, holder), NOTHING)) != (due := owed.get((policy, holder), NOTHING)):
            account = _("cuenta de indemnizaciones de %(holder)s") % {"holder": Holder.objects.get(pk=holder)}
            yield _account_finding(policy, account, found, due)


def _premium_findings(ids: Collection[int]) -> Iterator[Finding]:
    entries = Entry.objects.filter(Among("declaration", ids)).order_by().values_list("declaration")
    booked, owed = dict(entries.annotate(balance=balance_of(Role.HOLDER_PREMIUMS))), _open_charges(ids)
    for policy in sorted(booked.keys() | owed.keys()):
        if (found := booked.get(policy, NOTHING)) != (due := owed.get(policy, NOTHING)):
            yield _account_finding(policy, _("cuenta de primas"), found, due)


def _open_charges(ids: Collection[int]) -> dict[int, Decimal]:
    """What is left to pay of the receipts that stand, less what was paid of those that do not."""
    owed: dict[int, Decimal] = defaultdict(Decimal)
    receipts = Receipt.objects.filter(Among("declaration", ids)).order_by()
    read = ("declaration", "declaration__state", "state", "amount", "charges__state", "charges__amount")
    for policy, policy_state, state, whole, charge_state, amount in receipts.values_list(*read):
        if not receipt_stands(state, policy_state):
            owed[policy] -= amount if charge_state == Charge.State.PAID else 0
        elif charge_state is None:
            owed[policy] += whole
        elif charge_state in (Charge.State.DUE, Charge.State.RETURNED):
            owed[policy] += amount
    return owed


def _account_finding(policy: int, account: str, found: Decimal, due: Decimal) -> Finding:
    words = {"what": account, "stored": formats.euros(found), "expected": formats.euros(due)}
    detail = _("%(what)s: consta %(stored)s y resulta %(expected)s") % words
    return Finding(Cause.ALTERED, str(Declaration.objects.get(pk=policy)), detail)
