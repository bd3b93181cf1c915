"""Recording amendments. One that costs money changes the parcels only while its receipt stands paid."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext as _

from common.permissions import require_permission
from common.problems import Refused
from policies.models import Amendment, Charge, Declaration, Receipt
from policies.models.amendments import AMENDMENT_WORKFLOW
from policies.services.amended_parcels import shift_parcels
from policies.services.amendment_lines import Request
from policies.services.amendment_review import AMEND, review_amendment
from policies.services.charges import facts_of
from policies.services.collection import collect_receipt, record_unpaid
from policies.services.locks import locked_declaration
from policies.services.losses import parcels_with_loss
from policies.services.receipts import issue_receipt
from policies.signals import receipt_paid, receipt_unpaid
from policies.underwriting.entry import entry_into_force
from tariffs.rulebook.steps import as_json
from tariffs.rulebook.tables.amendments import AmendmentKind, Insurance
from tariffs.rulebook.tables.payment import PaymentMethod


@transaction.atomic
def request_amendment(*, declaration: Declaration, request: Request, by: User) -> Amendment:
    review = review_amendment(declaration=declaration, request=request, by=by)
    amendment = Amendment(
        declaration=Declaration.objects.get(pk=declaration.pk),
        kind=request.kind,
        insurance=request.insurance,
        received_on=request.received_on,
        changes=as_json(review.lines),
        steps=review.steps,
        version=review.version,
        amount=review.amount,
        unofficial=review.unofficial,
        pay_by=review.pay_by,
        requested_by=by,
    )
    if review.amount <= 0:
        _apply(amendment, request.received_on + timedelta(days=1), by)
    if review.amount:
        amendment.receipt = issue_receipt(
            declaration=declaration,
            by=by,
            kind=_receipt_kind(request.kind, review.amount),
            quote=review.quote,
            amount=review.amount,
            version=review.version,
        )
    _save(amendment, by)
    if amendment.receipt:
        # The receipt prints the goods that it pays for, which the parcels may not show yet.
        amendment.receipt.particulars = review.particulars
        amendment.receipt.save(update_fields=["particulars"])
        collect_receipt(
            receipt=amendment.receipt, by=by, received_on=request.received_on, last_payment_on=review.pay_by
        )
    return amendment


def restore_reviewed_yield(*, declaration: Declaration, kilos: Mapping[int, Decimal], by: User) -> Amendment:
    """Insure what a granted review allows, by parcel number. It has no deadline, and must be paid."""
    request = Request(AmendmentKind.YIELD_REVIEW, Insurance.PRINCIPAL, timezone.localdate(), kilos)
    return request_amendment(declaration=declaration, request=request, by=by)


@transaction.atomic
def withdraw_amendment(*, amendment: Amendment, by: User) -> None:
    require_permission(by, AMEND)
    locked_declaration(amendment.declaration_id)
    amendment = Amendment.objects.get(pk=amendment.pk)
    AMENDMENT_WORKFLOW.apply(amendment, "withdraw")
    _save(amendment, by)
    charge = Charge.objects.get(receipt__amendment=amendment)
    record_unpaid(charge=charge, reason=_("Solicitud retirada."), by=by)


@receiver(receipt_paid)
def apply_when_paid(*, receipt: Receipt, by: User | None, **_signal: Any) -> None:
    """Refuses the payment where the holder would get nothing for it."""
    if receipt.amount <= 0 or not (amendment := Amendment.objects.filter(receipt=receipt).first()):
        return
    if amendment.state == Amendment.State.APPLIED:  # Its first debit was in a batch that was cancelled.
        return
    method = receipt.charges.get().method
    # Only a first declaration has waiting days.
    entry = entry_into_force(
        facts_of(receipt),
        method,
        received_on=amendment.received_on,
        paid_on=receipt.paid_on,
        complementary=True,
    )
    assert entry
    # One debit must not stop a whole batch; the settlement leaves out a raise that came after a loss.
    if method != PaymentMethod.DIRECT_DEBIT:
        _refuse_if_overtaken(amendment, entry.cover_from)
    _apply(amendment, entry.cover_from, by)
    _save(amendment, by)


@receiver(receipt_unpaid)
def undo_when_unpaid(*, receipt: Receipt, by: User | None, **_signal: Any) -> None:
    amendment = Amendment.objects.filter(receipt=receipt).first()
    if receipt.amount <= 0 or not amendment or not AMENDMENT_WORKFLOW.allows(amendment, "annul"):
        return
    if amendment.state == Amendment.State.APPLIED:
        _take_back(amendment, by)
    AMENDMENT_WORKFLOW.apply(amendment, "annul")
    _save(amendment, by)


def reopen_amendment(amendment: Amendment, *, by: User | None) -> None:
    """A dropped one is again as it was, applied or pending. An applied one waits again for its payment."""
    if amendment.state == Amendment.State.APPLIED:
        _take_back(amendment, by)
        amendment.effective_on = None
    AMENDMENT_WORKFLOW.apply(amendment, "reopen")
    if amendment.effective_on:
        _apply(amendment, amendment.effective_on, by)
    _save(amendment, by)


def _refuse_if_overtaken(amendment: Amendment, effective_on: date) -> None:
    declaration, lines = amendment.declaration, amendment.lines
    parcels = {parcel.number: parcel for parcel in declaration.parcels.all()}
    stopped = {
        line.parcel
        for line in lines
        if getattr(parcels.get(line.parcel), line.field, None)
        not in ((None, 0) if line.new else (line.before,))
    }
    if amendment.kind != AmendmentKind.COMPLEMENTARY:
        raised = {line.parcel for line in lines if line.after > line.before}
        stopped |= raised & parcels_with_loss(declaration, effective_on - timedelta(days=1))
    if stopped:
        message = _(
            "%(amendment)s ya no puede tomar efecto: estas parcelas han tenido un siniestro cubierto "
            "o han cambiado: %(parcels)s. Retire la solicitud."
        )
        raise Refused(message % {"amendment": amendment, "parcels": ", ".join(map(str, sorted(stopped)))})


def _apply(amendment: Amendment, effective_on: date, by: User | None) -> None:
    AMENDMENT_WORKFLOW.apply(amendment, "apply")
    amendment.effective_on = effective_on
    shift_parcels(amendment.declaration, amendment.lines, by=by)
    _date_complementary(amendment, by)


def _take_back(amendment: Amendment, by: User | None) -> None:
    shift_parcels(amendment.declaration, amendment.lines, by=by, undo=True)
    _date_complementary(amendment, by)


def _date_complementary(amendment: Amendment, by: User | None) -> None:
    """The policy has a complementary's starting date exactly while it has complementary kilos."""
    if amendment.insurance != Insurance.COMPLEMENTARY:
        return
    declaration = amendment.declaration
    if not declaration.parcels.filter(complementary_kg__gt=0).exists():
        declaration.complementary_from = None
    elif amendment.kind == AmendmentKind.COMPLEMENTARY or not declaration.complementary_from:
        declaration.complementary_from = amendment.effective_on
    else:
        return
    _save(declaration, by)


def _receipt_kind(kind: AmendmentKind, amount: Decimal) -> Receipt.Kind:
    if amount < 0:
        return Receipt.Kind.REFUND
    return Receipt.Kind.COMPLEMENTARY if kind is AmendmentKind.COMPLEMENTARY else Receipt.Kind.ADJUSTMENT


def _save(record: Any, by: User | None) -> None:
    record._history_user = by
    record.save()
