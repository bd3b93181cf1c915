"""Moving money: batches of transfers, their returns, and recoveries."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile, File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from sepaxml import SepaTransfer

from claims import events
from claims.models import Event, Payment, PaymentBatch, Settlement, Transfer
from claims.models.payments import TRANSFER_WORKFLOW
from claims.models.settlements import BULKY_FIELDS, SETTLEMENT_WORKFLOW
from claims.payments.balances import Balance, balances
from common import formats, sepa
from common.permissions import require_permission
from common.problems import Problem, Refused
from policies.models import Declaration, Insurer
from policies.services.locks import lock_declarations, locked_declaration

PAY = "claims.add_paymentbatch"
RETURN = "claims.return_transfer"
RECOVER = "claims.record_recovery"
REASON_LENGTH = 200


def may_download_file(user: User) -> bool:
    """The file orders payments, so it is for whoever pays, and for auditors, who see every job's files."""
    return user.has_perm(PAY) or user.has_perm("common.view_job")


def batch_file(*, batch: PaymentBatch, by: User) -> File:
    if not may_download_file(by):
        raise PermissionDenied
    return batch.file.open()


@transaction.atomic
def make_batch(*, shown: Mapping[int, str], execution_on: date, by: User) -> PaymentBatch | None:
    """Pay exactly the balances shown, given as each one's `seal` by its declaration's id.

    Those of zero close by offset, outside the file. With no others there is no batch.
    """
    require_permission(by, PAY)
    if not shown:
        raise Refused(_("No hay nada que pagar."))
    if execution_on < timezone.localdate():
        raise Refused(Problem(_("La fecha de ejecución debe ser hoy o posterior."), field="execution_on"))
    lock_declarations(shown)
    ready = [balance for balance in balances(shown) if balance.goes_in_a_batch]
    if {balance.declaration.pk: balance.seal for balance in ready} != dict(shown):
        raise Refused(_("Los pagos han cambiado desde que se mostraron. No se ha ordenado nada: revíselos."))
    for balance in ready:
        if not balance.amount:
            _close(balance, Event.Kind.OFFSET, by=by)
    owed = [balance for balance in ready if balance.amount]
    return _send(owed, execution_on, by) if owed else None


@transaction.atomic
def record_recovery(*, declaration: Declaration, seal: str, by: User) -> Transfer:
    """The holder has paid back the whole of the balance that had this `seal`."""
    require_permission(by, RECOVER)
    lock_declarations([declaration.pk])
    balance = next(iter(balances([declaration.pk])), None)
    if balance is None or balance.amount >= 0 or balance.seal != seal:
        raise Refused(_("Ese reintegro ya no está pendiente, o ha cambiado. No se ha anotado nada."))
    return _close(balance, Event.Kind.RECOVERED, by=by)


@transaction.atomic
def return_transfer(*, transfer: Transfer, reason: str, by: User) -> Transfer:
    """Its settlements are unpaid again, so the next batch reissues them to the account as it is then."""
    require_permission(by, RETURN)
    if not 0 < len(reason := reason.strip()) <= REASON_LENGTH:
        message = _("Indique el motivo, en %(length)d caracteres como mucho.") % {"length": REASON_LENGTH}
        raise Refused(Problem(message, field="reason"))
    declaration = locked_declaration(transfer.declaration_id)
    transfer = Transfer.objects.get(pk=transfer.pk)
    if not transfer.batch_id:
        raise Refused(_("Solo puede devolverse una transferencia enviada en una remesa."))
    TRANSFER_WORKFLOW.apply(transfer, "return")
    transfer.return_reason = reason
    transfer.save(update_fields=["state", "return_reason"])
    transfer.payments.update(is_void=True)
    for settlement in Settlement.objects.filter(payments__transfer=transfer).defer(*BULKY_FIELDS):
        _move(settlement, "unpay")
    detail = f"{formats.euros(transfer.amount)} · {reason}"
    events.record(declaration, Event.Kind.RETURNED, by=by, detail=detail)
    return transfer


def _send(owed: list[Balance], execution_on: date, by: User) -> PaymentBatch:
    insurer = Insurer.current()
    config = sepa.issuer_config(name=insurer.name, iban=insurer.iban, bic=insurer.bic)
    document = SepaTransfer(config, schema="pain.001.001.03")
    total = sum((balance.amount for balance in owed), Decimal(0))
    batch = PaymentBatch(execution_on=execution_on, total=total, made_by=by)
    batch.take_number()
    batch.save()
    for balance in owed:
        transfer = _close(balance, Event.Kind.PAID, by=by, batch=batch)
        # The payee's bank shows this, so it does not follow the manager's language.
        remittance = f"Indemnización póliza {balance.declaration.number} {balance.references}"
        document.add_payment(
            {
                "name": sepa.sepa_text(transfer.payee_name, sepa.NAME_LENGTH),
                "IBAN": transfer.iban,
                "amount": sepa.cents(transfer.amount),
                "description": sepa.sepa_text(remittance, sepa.REMITTANCE_LENGTH),
                "execution_date": execution_on,
                "endtoend_id": transfer.end_to_end_id.hex,
            }
        )
    batch.file.save(f"{batch.reference}.xml", ContentFile(sepa.validated_xml(document)))
    return batch


def _close(balance: Balance, kind: Event.Kind, *, by: User, batch: PaymentBatch | None = None) -> Transfer:
    transfer = Transfer.objects.create(
        batch=batch,
        declaration=balance.declaration,
        amount=balance.amount,
        payee_name=balance.payee.name,
        iban=balance.payee.iban if batch else "",
        made_by=by,
    )
    for settlement in balance.settlements:
        _move(settlement, "pay")
        Payment.objects.create(transfer=transfer, settlement=settlement)
    parts = (batch.reference if batch else "", balance.references, formats.euros(abs(balance.amount)))
    events.record(balance.declaration, kind, by=by, detail=" · ".join(filter(None, parts)))
    return transfer


def _move(settlement: Settlement, move: str) -> None:
    SETTLEMENT_WORKFLOW.apply(settlement, move)
    settlement.save(update_fields=["state"])
