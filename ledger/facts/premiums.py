"""What receipts charge, and what was collected of them."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db.models import Exists, OuterRef
from django.db.models.fields.json import KT

from claims.models import Transfer
from common.exact import to_cents
from common.lookups import Among
from ledger.facts.fact import Fact, Kind, Policies
from policies.models import Charge, Debit, DebitBatch, Declaration, Receipt
from policies.services.receipts import premium_share

# As text, or SQLite would give floats.
_QUOTED = {f"quoted_{name}": KT(f"quote__{name}") for name in ("subsidy", "holder_pays", "cost")}
_READ = ("pk", "declaration", "number", "kind", "state", "amount", "net_premium", "issued_on")


def premium_facts(policies: Policies) -> Iterator[Fact]:
    found = Receipt.objects.filter(Among("declaration", policies)).annotate(**_QUOTED).order_by("pk")
    if not (receipts := {row.pk: row for row in found.values_list(*_READ, *_QUOTED, named=True)}):
        return
    for receipt in receipts.values():
        policy = policies[receipt.declaration]
        details = {
            "stands": receipt_stands(receipt.state, policy.state),
            "receipt_id": receipt.pk,
            "document": _reference(receipt),
        }
        for kind, amount in _parts(receipt).items():
            yield policy.fact(kind, f"receipt:{receipt.pk}", amount, receipt.issued_on, **details)
    yield from _debit_facts(policies, receipts)
    yield from _facts_paid_by_hand(policies, receipts)


def receipt_stands(state: str, policy_state: str) -> bool:
    return state in (Receipt.State.DUE, Receipt.State.PAID) and policy_state != Declaration.State.VOID


def _reference(receipt: Any) -> str:
    return Receipt(number=receipt.number).reference


def _parts(receipt: Any) -> dict[Kind, Decimal]:
    """Premium and levy, less subsidy, are exactly its amount. An odd cent goes to subsidy or levy."""
    share = premium_share(receipt.kind, receipt.amount, receipt.quoted_holder_pays)
    quoted = to_cents(share * Fraction(receipt.quoted_holder_pays))
    is_subsidised = Fraction(receipt.quoted_subsidy) != 0
    cost = to_cents(share * Fraction(receipt.quoted_cost)) if is_subsidised else quoted
    return {
        # Whatever it charges beyond its share of the quote bears no levy or subsidy.
        Kind.PREMIUM: receipt.net_premium + receipt.amount - quoted,
        Kind.LEVY: cost - receipt.net_premium,
        Kind.SUBSIDY: cost - quoted,
    }


def _debit_facts(policies: Policies, receipts: Mapping[int, Any]) -> Iterator[Fact]:
    debits = Debit.objects.filter(Among("charge__receipt", receipts)).order_by("pk")
    read = ("pk", "charge__receipt", "amount", "state", "returned_on", "end_to_end_id")
    for debit in debits.values_list(*read, "batch__number", "batch__collection_on", named=True):
        policy, source = policies[receipts[debit.charge__receipt].declaration], f"debit:{debit.pk}"
        details = {
            "stands": debit.state != Debit.State.CANCELLED,
            "receipt_id": debit.charge__receipt,
            "document": DebitBatch(number=debit.batch__number).reference,
            "bank_reference": debit.end_to_end_id.hex,
        }
        yield policy.fact(Kind.COLLECTION, source, debit.amount, debit.batch__collection_on, **details)
        if debit.returned_on:
            details["stands"] = debit.state == Debit.State.RETURNED
            yield policy.fact(Kind.DEBIT_RETURN, source, debit.amount, debit.returned_on, **details)


def _facts_paid_by_hand(policies: Policies, receipts: Mapping[int, Any]) -> Iterator[Fact]:
    charges = Charge.objects.filter(
        Among("receipt", receipts),
        ~Exists(Debit.objects.filter(charge=OuterRef("pk"), state=Debit.State.SENT)),
        ~Exists(Transfer.objects.filter(charge=OuterRef("pk"), state=Transfer.State.SENT)),
        state=Charge.State.PAID,
    )
    read = ("pk", "receipt", "amount", "paid_on", "bank_reference")
    for charge in charges.order_by("pk").values_list(*read, named=True):
        receipt = receipts[charge.receipt]
        yield policies[receipt.declaration].fact(
            Kind.COLLECTION if charge.amount > 0 else Kind.REFUND,
            f"charge:{charge.pk}",
            abs(charge.amount),
            charge.paid_on,
            receipt_id=receipt.pk,
            document=_reference(receipt),
            bank_reference=charge.bank_reference,
        )
