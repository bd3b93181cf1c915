"""Money sent, returned, recovered or written off. It stays with the holder for whom it was moved."""

from collections.abc import Iterator
from typing import Any

from claims.models import PaymentBatch, Transfer
from common.lookups import Among
from ledger.facts.fact import Fact, Kind, Policies

_READ = (
    *("pk", "declaration", "holder", "holder__nif", "charge__receipt", "batch__number", "state", "amount"),
    *(
        "is_write_off",
        "moved_on",
        "returned_on",
        "end_to_end_id",
        "bank_reference",
        "payee_nif",
        "payee_name",
    ),
)


def transfer_facts(policies: Policies) -> Iterator[Fact]:
    transfers = Transfer.objects.filter(Among("declaration", policies)).order_by("pk")
    for transfer in transfers.values_list(*_READ, named=True):
        policy, source, batch = (
            policies[transfer.declaration],
            f"transfer:{transfer.pk}",
            transfer.batch__number,
        )
        details = {
            "stands": transfer.state != Transfer.State.CANCELLED,
            "holder_id": transfer.holder,
            "nif": transfer.holder__nif,
            "receipt_id": transfer.charge__receipt,
            "document": PaymentBatch(number=batch).reference if batch else "",
            "bank_reference": transfer.end_to_end_id.hex if batch else transfer.bank_reference,
            "payee_nif": transfer.payee_nif,
            "payee_name": transfer.payee_name,
        }
        yield policy.fact(_kind(transfer), source, abs(transfer.amount), transfer.moved_on, **details)
        if transfer.returned_on:
            kind = Kind.REFUND_RETURN if transfer.charge__receipt else Kind.RETURN
            details["stands"] = transfer.state == Transfer.State.RETURNED
            yield policy.fact(kind, source, transfer.amount, transfer.returned_on, **details)


def _kind(transfer: Any) -> Kind:
    if transfer.amount < 0:
        return Kind.WRITE_OFF if transfer.is_write_off else Kind.RECOVERY
    return Kind.REFUND if transfer.charge__receipt else Kind.PAYMENT
