"""A charge that went in two batches, both of which reached the bank. The caller holds the declaration's lock.

The later debit moves to a receipt of 0 €, which collects it and gives it back. So the holder can return it
without harming the policy, and the refund then falls with it.
"""

from decimal import Decimal

from django.contrib.auth.models import User

from policies.models import Charge, CollectionEvent, Debit, Receipt
from policies.services import charges
from policies.services.receipts import unpriced_receipt
from tariffs.rulebook.tables.payment import PaymentMethod


def set_apart(debit: Debit, *, by: User | None) -> None:
    day = debit.batch.collection_on
    receipt = unpriced_receipt(
        debit.charge.receipt.declaration, Receipt.Kind.ADJUSTMENT, Decimal(0), by=by or debit.batch.made_by
    )
    refund = receipt.charges.create(
        position=Charge.SURPLUS, amount=-debit.amount, method=PaymentMethod.TRANSFER, due_on=day
    )
    debit.charge = receipt.charges.create(amount=debit.amount, method=PaymentMethod.DIRECT_DEBIT, due_on=day)
    debit.save(update_fields=["charge"])
    charges.move_charge(debit.charge, "pay", day)
    if debit.state == Debit.State.RETURNED:
        charges.move_charge(debit.charge, "return")
        charges.drop_receipt(receipt, Receipt.State.RETURNED, cause=debit.charge, by=by)
    else:
        charges.log_charge(refund, CollectionEvent.Kind.PRESENTED, debit.batch.reference, by=by)


def drop_if_unrefunded(charge: Charge, *, by: User | None) -> None:
    """Its debit never reached the bank after all. Once refunded, it stays owed."""
    refund = charge.receipt.charges.filter(position=Charge.SURPLUS)
    if refund.exclude(state=Charge.State.PAID).exists():
        charges.drop_receipt(charge.receipt, Receipt.State.CANCELLED, cause=charge, by=by)
