"""Putting receipts up for collection, and recording what became of them."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from common import formats
from common.bank_days import return_day
from common.permissions import authorise, require_permission
from common.problems import Problem, Refused
from common.reasons import REASON_LENGTH as REASON_LENGTH
from common.reasons import checked_reason
from policies.models import Charge, CollectionEvent, Declaration, PaymentTerms, Receipt
from policies.services import charges
from policies.services.account_blocks import block_if_bad
from policies.services.locks import locked_declaration
from policies.signals import money_moved
from policies.underwriting.entry import waits_for_payment
from tariffs.rulebook.tables.payment import PaymentMethod

ISSUE = "policies.issue_declaration"
RECORD = "policies.record_payment"
BANK_REFERENCE_LENGTH = 35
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
    charge = present(
        receipt,
        amount=_after_offsetting(receipt, by) if receipt.amount < 0 else receipt.amount,
        method=PaymentMethod.DIRECT_DEBIT if debited else PaymentMethod.TRANSFER,
        received_on=received_on or receipt.issued_on,
        last_payment_on=last_payment_on,
        by=by,
    )
    money_moved.send(Declaration, ids=[declaration.pk])
    return charge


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
    *,
    receipt: Receipt,
    amount: Decimal,
    paid_on: date,
    by: User | None,
    position: int = 1,
    bank_reference: str = "",
) -> Charge:
    """A transfer received, dated as on the bank's slip, or a refund paid back. `amount` has no sign.

    One that would void the policy is refused, since it may be a slip of the pen: see `record_unpaid`.
    """
    authorise(by, RECORD)
    declaration = locked_declaration(receipt.declaration_id)
    charge = declaration.receipts.get(pk=receipt.pk).charges.filter(position=position).first()
    if charge is None or not charge.can_be_paid_by_hand:
        raise Refused(_("Ese importe no está pendiente de ninguna transferencia."))
    if problems := _payment_problems(charge, amount, paid_on):
        raise Refused(problems)
    if len(bank_reference := bank_reference.strip()) > BANK_REFERENCE_LENGTH:
        message = _("Una referencia bancaria tiene 35 caracteres como mucho.")
        raise Refused(Problem(message, field="bank_reference"))
    charge.method, charge.bank_reference = PaymentMethod.TRANSFER, bank_reference
    charge.save(update_fields=["method", "bank_reference"])
    charges.log_charge(charge, Kind.PAID if charge.amount > 0 else Kind.REFUNDED, formats.day(paid_on), by=by)
    charges.mark_paid(charge, paid_on, by=by)
    money_moved.send(Declaration, ids=[declaration.pk])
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
def record_return(
    *, charge: Charge, reason: str, by: User | None, code: str = "", returned_on: date | None = None
) -> None:
    """The bank sent a debit back, with that `code`. See `charges.mark_returned` for what follows."""
    charge, reason = checked(charge, reason, by)
    if not charge.can_be_returned:
        raise Refused(_("Solo puede devolverse un adeudo enviado en una remesa y aún no devuelto."))
    debit = charge.debit
    debit.returned_on, debit.return_code = return_day(returned_on, debit.batch.collection_on), code
    charges.mark_returned(debit, reason, by=by)
    block_if_bad(iban=debit.iban, end_to_end_id=debit.end_to_end_id, code=code, reason=reason)
    money_moved.send(Declaration, ids=[charge.receipt.declaration_id])


@transaction.atomic
def record_unpaid(*, charge: Charge, reason: str, by: User | None) -> None:
    """It was not paid in time, or its transfer had another amount or did not identify the policy."""
    charge, reason = checked(charge, reason, by)
    if not charge.can_be_given_up:
        raise Refused(_("Ese importe ya no está pendiente, o es una fracción avalada."))
    charges.log_charge(charge, Kind.UNPAID, reason, by=by)
    charges.mark_unpaid(charge, Receipt.State.CANCELLED, reason, by=by)
    money_moved.send(Declaration, ids=[charge.receipt.declaration_id])


@transaction.atomic
def annul_overdue(*, ids: Collection[int], by: User | None) -> int:
    """Give up those of these charges that are still unpaid past their last day. Returns how many."""
    authorise(by, RECORD)
    count, overdue = 0, Charge.objects.overdue().select_related("receipt")
    for charge in overdue.filter(pk__in=ids).order_by("receipt__declaration_id"):
        locked_declaration(charge.receipt.declaration_id)
        if overdue.filter(pk=charge.pk).exists():
            record_unpaid(charge=charge, reason=_("Sin pagar al acabar el plazo."), by=by)
            count += 1
    return count


def checked(charge: Charge, reason: str, by: User | None) -> tuple[Charge, str]:
    authorise(by, RECORD)
    return charges.locked_charge(charge), checked_reason(reason)
