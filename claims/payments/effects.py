"""What a transfer closes, and what its return opens again. The caller holds the policy's lock."""

from datetime import date
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from claims import events
from claims.models import Event, Payment, Settlement, Transfer
from claims.models.settlements import BULKY_FIELDS, SETTLEMENT_WORKFLOW
from claims.payments.balances import Balance
from common import formats
from common.problems import Refused
from policies.models import Charge, CollectionEvent, Receipt
from policies.services import charges


def close(balance: Balance, kind: Event.Kind, *, by: User, **fields: Any) -> Transfer:
    """By default for its whole amount. A part leaves its settlements unpaid."""
    transfer = Transfer.objects.create(
        declaration=balance.declaration,
        holder=balance.holder,
        payee_name=balance.payee.name,
        payee_nif=balance.payee.nif,
        made_by=by,
        **{"amount": balance.amount} | fields,
    )
    for settlement in balance.settlements if transfer.amount == balance.amount else ():
        _move(settlement, "pay")
        Payment.objects.create(transfer=transfer, settlement=settlement)
    batch = transfer.batch.reference if transfer.batch else ""
    parts = (batch, balance.references, formats.euros(abs(transfer.amount)), transfer.reason)
    events.record(balance.declaration, kind, by=by, detail=" · ".join(filter(None, parts)))
    return transfer


def pay_refund(charge: Charge, paid_on: date, reference: str, *, by: User | None) -> None:
    charges.log_charge(charge, CollectionEvent.Kind.REFUNDED, reference, formats.day(paid_on), by=by)
    charges.mark_paid(charge, paid_on, by=by)


def reopen(transfer: Transfer, reason: str, *, by: User | None) -> None:
    """Its money is not where it was meant to go."""
    if charge := transfer.charge:
        charges.move_charge(charge, "unpay")
        charges.move_receipt(charge.receipt, Receipt.State.DUE)
        charges.log_charge(charge, CollectionEvent.Kind.DUE_AGAIN, reason, by=by)
    paid = Settlement.objects.filter(payments__transfer=transfer, payments__is_void=False)
    for settlement in paid.defer(*BULKY_FIELDS):
        _move(settlement, "unpay")
    transfer.payments.update(is_void=True)


def close_again(transfer: Transfer, *, by: User | None) -> None:
    """It was paid after all. Whatever another transfer has paid since is then the holder's to give back."""
    if charge := transfer.charge:
        if charge.state != Charge.State.DUE:
            message = _("%(charge)s ya no está pendiente. Anule antes el otro pago que se hizo.")
            raise Refused(message % {"charge": charge})
        pay_refund(charge, transfer.moved_on, transfer.end_to_end_id.hex, by=by)
    for payment in transfer.payments.filter(settlement__state=Settlement.State.APPROVED):
        _move(payment.settlement, "pay")
        payment.is_void = False
        payment.save(update_fields=["is_void"])


def _move(settlement: Settlement, move: str) -> None:
    SETTLEMENT_WORKFLOW.apply(settlement, move)
    settlement.save(update_fields=["state"])
