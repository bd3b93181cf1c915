"""Money that a holder owes: received in whole or in part, or given up for lost."""

from datetime import date
from decimal import Decimal

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from claims import events
from claims.models import Event, Transfer
from claims.models.payments import TRANSFER_WORKFLOW
from claims.payments.balances import Balance, netted
from claims.payments.effects import close, reopen
from claims.settlements.approval import over_limit
from common import formats
from common.permissions import require_permission
from common.problems import Problem, Refused
from common.reasons import checked_reason
from policies.models import Declaration
from policies.services.collection import BANK_REFERENCE_LENGTH
from policies.services.locks import locked_declaration
from policies.signals import money_moved

RECOVER = "claims.record_recovery"
WRITE_OFF = "claims.write_off_recovery"


@transaction.atomic
def record_recovery(
    *,
    declaration: Declaration,
    seal: str,
    by: User,
    amount: Decimal | None = None,
    received_on: date | None = None,
    bank_reference: str = "",
) -> Transfer:
    """The holder has paid back `amount`, by default all, of the balance that had this `seal`."""
    require_permission(by, RECOVER)
    balance, today = _debt(declaration, seal), timezone.localdate()
    if (received_on := received_on or today) > today:
        raise Refused(Problem(_("No puede ser una fecha futura."), field="received_on"))
    if len(bank_reference := bank_reference.strip()) > BANK_REFERENCE_LENGTH:
        message = _("Admite hasta %(length)d caracteres.") % {"length": BANK_REFERENCE_LENGTH}
        raise Refused(Problem(message, field="bank_reference"))
    fields = {"amount": _part(balance, amount), "moved_on": received_on, "bank_reference": bank_reference}
    transfer = close(balance, Event.Kind.RECOVERED, by=by, **fields)
    money_moved.send(Declaration, ids=[declaration.pk])
    return transfer


@transaction.atomic
def write_off(
    *, declaration: Declaration, seal: str, reason: str, by: User, amount: Decimal | None = None
) -> Transfer:
    """All that is owed counts against the manager's limit, or a large debt could go in small parts."""
    require_permission(by, WRITE_OFF)
    balance, reason = _debt(declaration, seal), checked_reason(reason)
    if excess := over_limit(-balance.amount, by):
        raise Refused(excess)
    fields = {"amount": _part(balance, amount), "is_write_off": True, "reason": reason}
    transfer = close(balance, Event.Kind.WRITTEN_OFF, by=by, **fields)
    money_moved.send(Declaration, ids=[declaration.pk])
    return transfer


@transaction.atomic
def cancel_recovery(*, transfer: Transfer, reason: str, by: User) -> Transfer:
    """One that was recorded or written off by mistake. The holder owes it again."""
    require_permission(by, WRITE_OFF if transfer.is_write_off else RECOVER)
    reason, declaration = checked_reason(reason), locked_declaration(transfer.declaration_id)
    transfer = Transfer.objects.get(pk=transfer.pk)
    if transfer.amount >= 0:
        raise Refused(_("Solo se anula así un reintegro. Una transferencia se anula con su remesa."))
    TRANSFER_WORKFLOW.apply(transfer, "cancel")
    transfer.reason = reason
    transfer.save(update_fields=["state", "reason"])
    reopen(transfer, reason, by=by)
    detail = f"{formats.euros(-transfer.amount)} · {reason}"
    events.record(declaration, Event.Kind.PAYMENT_CANCELLED, by=by, detail=detail)
    money_moved.send(Declaration, ids=[declaration.pk])
    return transfer


def debt_sealed(declaration: Declaration, seal: str) -> Balance | None:
    return next((it for it in netted([declaration.pk]) if it.amount < 0 and it.seal == seal), None)


def _debt(declaration: Declaration, seal: str) -> Balance:
    if not (balance := debt_sealed(locked_declaration(declaration.pk), seal)):
        raise Refused(_("Ese reintegro ya no está pendiente, o ha cambiado. No se ha anotado nada."))
    return balance


def _part(balance: Balance, amount: Decimal | None) -> Decimal:
    """Signed, as a transfer has it."""
    if amount is None:
        return balance.amount
    if not 0 < amount <= -balance.amount or amount != round(amount, 2):
        message = _("Escriba un importe en euros y céntimos, mayor que cero y de hasta %(most)s.")
        raise Refused(Problem(message % {"most": formats.euros(-balance.amount)}, field="amount"))
    return -amount
