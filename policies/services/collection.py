"""Putting receipts up for collection, and recording what became of them."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from common import formats
from common.permissions import require_permission
from common.problems import Problem, Refused
from policies.models import Charge, CollectionEvent, PaymentTerms, Receipt
from policies.services import charges
from policies.services.locks import locked_declaration
from policies.underwriting.entry import waits_for_payment
from tariffs.rulebook.tables.payment import PaymentMethod

ISSUE = "policies.issue_declaration"
RECORD = "policies.record_payment"
REASON_LENGTH = 200
Kind = CollectionEvent.Kind


@transaction.atomic
def collect_receipt(
    *, receipt: Receipt, by: User, received_on: date | None = None, last_payment_on: date | None = None
) -> Charge:
    """Put up a complementary, adjustment or refund receipt, by the method of its declaration.

    `received_on` is the day of the request, by default the receipt's. With nothing left to move,
    `receipt_paid` is sent at once.
    """
    require_permission(by, ISSUE)
    declaration = locked_declaration(receipt.declaration_id)
    receipt = declaration.receipts.get(pk=receipt.pk)
    if receipt.state != Receipt.State.DUE or receipt.charges.exists():
        raise Refused(_("%(receipt)s ya se puso al cobro, o está anulado.") % {"receipt": receipt})
    terms = PaymentTerms.objects.filter(declaration=declaration).first()
    debited = receipt.amount > 0 and terms is not None and bool(terms.mandate_reference)
    return present(
        receipt,
        amount=_after_offsetting(receipt, by) if receipt.amount < 0 else receipt.amount,
        method=PaymentMethod.DIRECT_DEBIT if debited else PaymentMethod.TRANSFER,
        received_on=received_on or receipt.issued_on,
        last_payment_on=last_payment_on,
        by=by,
    )


def present(
    receipt: Receipt,
    *,
    amount: Decimal,
    method: str,
    received_on: date,
    last_payment_on: date | None,
    by: User,
) -> Charge:
    """A receipt's first or only charge. The caller holds the declaration's lock."""
    # Where reception is what counts, the debit may reach the bank after the subscription has closed.
    in_time = method == PaymentMethod.DIRECT_DEBIT and not waits_for_payment(
        charges.facts_of(receipt), method
    )
    charge = Charge.objects.create(
        receipt=receipt,
        amount=amount,
        method=method,
        due_on=received_on,
        last_payment_on=None if in_time or amount <= 0 else last_payment_on,
    )
    if amount:
        charges.log_charge(charge, Kind.PRESENTED, by=by)
    else:
        charges.mark_paid(charge, received_on, by=by)
    return charge


def _after_offsetting(refund: Receipt, by: User) -> Decimal:
    """A refund first lowers the instalments still to come, from the last one back."""
    owed = -refund.amount
    coming = Charge.objects.due().filter(receipt__declaration=refund.declaration, position__gt=1)
    for instalment in coming.order_by("-position"):
        if not (taken := min(owed, instalment.amount)):
            break
        owed -= taken
        instalment.amount -= taken
        instalment.save(update_fields=["amount"])
        details = (refund.reference, instalment.short_name, formats.euros(taken))
        charges.log(refund.declaration, Kind.OFFSET, *details, by=by)
        if not instalment.amount:
            charges.mark_paid(instalment, refund.issued_on, by=by)
    return -owed


@transaction.atomic
def record_payment(
    *, receipt: Receipt, amount: Decimal, paid_on: date, by: User, position: int = 1
) -> Charge:
    """A transfer received, dated as on the bank's slip, or a refund paid back. `amount` has no sign.

    One that would void the policy is refused, since it may be a slip of the pen: see `record_unpaid`.
    """
    require_permission(by, RECORD)
    declaration = locked_declaration(receipt.declaration_id)
    charge = declaration.receipts.get(pk=receipt.pk).charges.filter(position=position).first()
    if charge is None or not charge.can_be_paid_by_hand:
        raise Refused(_("Ese importe no está pendiente de ninguna transferencia."))
    if problems := _payment_problems(charge, amount, paid_on):
        raise Refused(problems)
    if charge.is_deferred:
        charge.method = PaymentMethod.TRANSFER
        charge.save(update_fields=["method"])
    charges.log_charge(charge, Kind.PAID if charge.amount > 0 else Kind.REFUNDED, formats.day(paid_on), by=by)
    charges.mark_paid(charge, paid_on, by=by)
    return charge


def _payment_problems(charge: Charge, amount: Decimal, paid_on: date) -> list[Problem]:
    problems = []
    advice = " " + _("Si el justificante dice eso, anote el impago.") if charge.can_be_given_up else ""
    if amount != abs(charge.amount):
        message = _("El importe debe ser exactamente %(amount)s.")
        problems.append(
            Problem(message % {"amount": formats.euros(abs(charge.amount))} + advice, field="amount")
        )
    if paid_on > timezone.localdate():
        problems.append(Problem(_("No puede ser una fecha futura."), field="paid_on"))
    elif charge.last_payment_on and paid_on > charge.last_payment_on:
        message = _("El último día de pago fue el %(day)s.") % {"day": formats.day(charge.last_payment_on)}
        problems.append(Problem(message + advice, field="paid_on"))
    premium = Charge.objects.filter(
        receipt__declaration=charge.receipt.declaration_id, receipt__kind=Receipt.Kind.PREMIUM, position=1
    )
    if charge.amount < 0 and premium.exclude(state=Charge.State.PAID).exists():
        problems.append(Problem(_("No se abona un extorno mientras la prima no esté cobrada.")))
    return problems


@transaction.atomic
def record_return(*, charge: Charge, reason: str, by: User) -> None:
    """The bank sent a debit back. A later instalment stays owed, and the policy stays in force."""
    charge, reason = _checked(charge, reason, by)
    if not charge.can_be_returned:
        raise Refused(_("Solo puede devolverse un adeudo enviado en una remesa y aún no devuelto."))
    charges.move_charge(charge, "return")
    charges.log_charge(charge, Kind.RETURNED, reason, by=by)
    if not charge.is_deferred:
        charges.mark_unpaid(charge, Receipt.State.RETURNED, reason, by=by)
    elif charge.receipt.state == Receipt.State.PAID:
        charges.move_receipt(charge.receipt, Receipt.State.DUE)


@transaction.atomic
def record_unpaid(*, charge: Charge, reason: str, by: User) -> None:
    """It was not paid in time, or its transfer had another amount or did not identify the policy."""
    charge, reason = _checked(charge, reason, by)
    if not charge.can_be_given_up:
        raise Refused(_("Ese importe ya no está pendiente, o es una fracción avalada."))
    charges.log_charge(charge, Kind.UNPAID, reason, by=by)
    charges.mark_unpaid(charge, Receipt.State.CANCELLED, reason, by=by)


@transaction.atomic
def annul_overdue(*, ids: Collection[int], by: User) -> int:
    """Give up those of these charges that are still unpaid past their last day. Returns how many."""
    require_permission(by, RECORD)
    count, overdue = 0, Charge.objects.overdue().select_related("receipt")
    for charge in overdue.filter(pk__in=ids).order_by("receipt__declaration_id"):
        locked_declaration(charge.receipt.declaration_id)
        if overdue.filter(pk=charge.pk).exists():
            record_unpaid(charge=charge, reason=_("Sin pagar al acabar el plazo."), by=by)
            count += 1
    return count


def _checked(charge: Charge, reason: str, by: User) -> tuple[Charge, str]:
    require_permission(by, RECORD)
    if not 0 < len(reason := reason.strip()) <= REASON_LENGTH:
        message = _("Indique el motivo, en %(length)d caracteres como mucho.") % {"length": REASON_LENGTH}
        raise Refused(Problem(message, field="reason"))
    return charges.locked_charge(charge), reason
