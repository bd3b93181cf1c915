"""Ordering a batch of transfers, and its file."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile, File
from django.db import transaction
from django.utils.translation import gettext as _

from claims.models import Event, PaymentBatch, Transfer
from claims.payments.balances import Balance, balances
from claims.payments.effects import close, pay_refund
from claims.payments.recoveries import RECOVER, record_recovery
from claims.payments.refunds import Refund, refunds
from claims.payments.returns import PAY, RETURN, return_transfer
from common.lookups import Among
from common.permissions import require_permission
from common.problems import Refused
from common.reasons import REASON_LENGTH
from policies.models import Charge, Declaration
from policies.services.bank_files import Order, execution_day, transfers_file
from policies.services.locks import lock_declarations
from policies.signals import money_moved

__all__ = ["PAY", "REASON_LENGTH", "RECOVER", "RETURN", "record_recovery", "return_transfer"]


def may_download_file(user: User) -> bool:
    """The file orders payments, so it is for whoever pays, and for auditors, who see every job's files."""
    return user.has_perm(PAY) or user.has_perm("common.view_job")


def batch_file(*, batch: PaymentBatch, by: User) -> File:
    if not may_download_file(by):
        raise PermissionDenied
    return batch.file_to_send()


@transaction.atomic
def make_batch(
    *, shown: Mapping[int, str], execution_on: date, by: User, shown_refunds: Mapping[int, str] | None = None
) -> PaymentBatch | None:
    """Pay exactly the balances and refunds shown, as each one's `seal` by its declaration's or charge's id.

    Balances of zero close by offset, outside the file. With no others there is no batch.
    A day on which banks do not settle becomes the next on which they do.
    """
    require_permission(by, PAY)
    shown_refunds = shown_refunds or {}
    if not shown and not shown_refunds:
        raise Refused(_("No hay nada que pagar."))
    execution_on = execution_day(execution_on)
    refunded = Charge.objects.filter(Among("pk", shown_refunds)).values_list(
        "receipt__declaration", flat=True
    )
    lock_declarations(ids := {*shown, *refunded})
    ready = [balance for balance in balances(shown) if balance.goes_in_a_batch]
    to_refund = [refund for refund in refunds(shown_refunds) if refund.goes_in_a_batch]
    if ({it.declaration.pk: it.seal for it in ready}, {it.charge.pk: it.seal for it in to_refund}) != (
        dict(shown),
        dict(shown_refunds),
    ):
        raise Refused(_("Los pagos han cambiado desde que se mostraron. No se ha ordenado nada: revíselos."))
    for balance in ready:
        if not balance.amount:
            close(balance, Event.Kind.OFFSET, by=by)
    owed = [balance for balance in ready if balance.amount]
    batch = _send(owed, to_refund, execution_on, by) if owed or to_refund else None
    money_moved.send(Declaration, ids=ids)
    return batch


def _send(owed: list[Balance], to_refund: list[Refund], execution_on: date, by: User) -> PaymentBatch:
    total = sum(it.amount for it in owed) + sum((it.amount for it in to_refund), Decimal(0))
    batch = PaymentBatch(execution_on=execution_on, total=total, made_by=by)
    batch.take_number()
    batch.save()
    sent, orders = {"batch": batch, "moved_on": execution_on}, []
    # The payee's bank shows these words, so they do not follow the manager's language.
    for balance in owed:
        transfer = close(balance, Event.Kind.PAID, by=by, iban=balance.payee.iban, **sent)
        orders.append(_order(transfer, f"Indemnización póliza {balance.declaration} {balance.references}"))
    for refund in to_refund:
        payee = {"payee_name": refund.payee.name, "payee_nif": refund.payee.nif, "iban": refund.payee.iban}
        transfer = Transfer.objects.create(
            declaration=refund.declaration,
            charge=refund.charge,
            amount=refund.amount,
            made_by=by,
            **payee,
            **sent,
        )
        pay_refund(refund.charge, execution_on, batch.reference, by=by)
        orders.append(_order(transfer, f"Extorno póliza {refund.declaration} {refund.charge.short_name}"))
    batch.file.save(f"{batch.reference}.xml", ContentFile(transfers_file(batch, execution_on, orders)))
    return batch


def _order(transfer: Transfer, remittance: str) -> Order:
    return Order(transfer.payee_name, transfer.iban, transfer.amount, remittance, transfer.end_to_end_id)
