"""Transfers that did not reach their payee: returned one by one, or cancelled with their batch."""

from datetime import date

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from claims import events
from claims.models import Event, PaymentBatch, Transfer
from claims.models.payments import TRANSFER_WORKFLOW
from claims.payments.effects import close_again, reopen
from common import formats
from common.bank_days import return_day
from common.permissions import authorise
from common.problems import Refused
from common.reasons import checked_reason
from policies.models import Declaration
from policies.services.account_blocks import block_if_bad, lift_blocks
from policies.services.locks import lock_declarations, locked_declaration
from policies.signals import money_moved

PAY = "claims.add_paymentbatch"
RETURN = "claims.return_transfer"


@transaction.atomic
def return_transfer(
    *, transfer: Transfer, reason: str, by: User | None, code: str = "", returned_on: date | None = None
) -> Transfer:
    """It is due again, and the next batch reissues it to the account as it is then. `code` is the bank's."""
    authorise(by, RETURN)
    reason, transfer = checked_reason(reason), _locked(transfer)
    if not transfer.batch_id:
        raise Refused(_("Solo puede devolverse una transferencia enviada en una remesa."))
    transfer.returned_on = return_day(returned_on, transfer.moved_on)
    TRANSFER_WORKFLOW.apply(transfer, "return")
    transfer.return_reason, transfer.return_code = reason, code
    transfer.save()
    reopen(transfer, reason, by=by)
    block_if_bad(iban=transfer.iban, end_to_end_id=transfer.end_to_end_id, code=code, reason=reason)
    _log(transfer, Event.Kind.RETURNED, reason, by)
    money_moved.send(Declaration, ids=[transfer.declaration_id])
    return transfer


@transaction.atomic
def undo_return(*, transfer: Transfer, reason: str, by: User | None) -> Transfer:
    """If it has been reissued meanwhile, the holder has been paid twice, and owes it."""
    authorise(by, RETURN)
    reason, transfer = checked_reason(reason), _locked(transfer)
    transfer.return_reason = transfer.return_code = ""
    transfer.returned_on = None
    _take_as_paid(transfer, "undo_return", reason, by)
    lift_blocks(end_to_end_id=transfer.end_to_end_id, by=by)
    money_moved.send(Declaration, ids=[transfer.declaration_id])
    return transfer


@transaction.atomic
def cancel_batch(*, batch: PaymentBatch, reason: str, by: User | None) -> PaymentBatch:
    """One that was never sent, or that the bank refused whole. All that it paid is due again."""
    authorise(by, PAY)
    batch = batch.locked()
    batch.move("cancel", reason=reason, by=by)
    ids = _lock_policies(batch)
    for transfer in batch.transfers.order_by("pk"):
        if transfer.state == Transfer.State.SENT:
            reopen(transfer, batch.cancel_reason, by=by)
        TRANSFER_WORKFLOW.apply(transfer, "cancel")
        transfer.reason = batch.cancel_reason
        transfer.save(update_fields=["state", "reason"])
        _log(transfer, Event.Kind.PAYMENT_CANCELLED, f"{batch.reference} · {batch.cancel_reason}", by)
    money_moved.send(Declaration, ids=ids)
    return batch


@transaction.atomic
def restore_batch(*, batch: PaymentBatch, reason: str, by: User | None) -> PaymentBatch:
    """The bank did pay a cancelled one. Whoever has been paid again since then owes it."""
    authorise(by, PAY)
    reason, batch = checked_reason(reason), batch.locked()
    batch.move("restore")
    ids = _lock_policies(batch)
    for transfer in batch.transfers.order_by("pk"):
        transfer.reason = ""
        if transfer.return_reason:
            transfer.state = Transfer.State.RETURNED
            transfer.save(update_fields=["state", "reason"])
        else:
            _take_as_paid(transfer, "restore", f"{batch.reference} · {reason}", by)
    money_moved.send(Declaration, ids=ids)
    return batch


def _take_as_paid(transfer: Transfer, move: str, reason: str, by: User | None) -> None:
    TRANSFER_WORKFLOW.apply(transfer, move)
    close_again(transfer, by=by)
    transfer.save()
    _log(transfer, Event.Kind.PAYMENT_RESTORED, reason, by)


def _locked(transfer: Transfer) -> Transfer:
    locked_declaration(transfer.declaration_id)
    return Transfer.objects.get(pk=transfer.pk)


def _lock_policies(batch: PaymentBatch) -> set[int]:
    ids = set(batch.transfers.values_list("declaration", flat=True))
    lock_declarations(ids)
    return ids


def _log(transfer: Transfer, kind: Event.Kind, reason: str, by: User | None) -> None:
    events.record(transfer.declaration, kind, by=by, detail=f"{formats.euros(transfer.amount)} · {reason}")
