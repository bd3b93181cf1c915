"""The premium of a cancelled policy. The caller holds the declaration's lock."""

from decimal import Decimal

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet, Sum
from django.utils import timezone

from policies.models import Amendment, Charge, Declaration, Receipt
from policies.models.amendments import AMENDMENT_WORKFLOW
from policies.services import charges
from policies.services.collection import present
from policies.services.receipts import unpriced_receipt
from tariffs.rulebook.tables.payment import PaymentMethod


def cash_collected(declaration_id: int) -> Decimal:
    """Net of the refunds paid. Negative where a debit came back after it was refunded."""
    return _total(_charges(declaration_id).filter(state=Charge.State.PAID))


def still_to_collect(declaration_id: int) -> Decimal:
    owed = Q(state=Charge.State.DUE) | Q(state=Charge.State.RETURNED, receipt__state=Receipt.State.DUE)
    return _total(_charges(declaration_id).filter(owed, amount__gt=0))


def is_squared(declaration_id: int) -> bool:
    """Whether all that is due is to give back exactly the cash collected."""
    to_refund = -_total(_charges(declaration_id).filter(state=Charge.State.DUE, amount__lt=0))
    return not still_to_collect(declaration_id) and to_refund == max(cash_collected(declaration_id), 0)


def square_premium(declaration: Declaration, *, by: User) -> Receipt | None:
    """Cancels whatever is pending, and returns the one receipt that gives back the cash, if there is any."""
    for amendment in declaration.amendments.filter(state=Amendment.State.PENDING):
        AMENDMENT_WORKFLOW.apply(amendment, "withdraw")
        amendment._history_user = by  # type: ignore[attr-defined]
        amendment.save()
    for charge in _charges(declaration.pk).filter(state=Charge.State.DUE):
        charges.move_charge(charge, "cancel")
    for receipt in declaration.receipts.filter(state=Receipt.State.DUE):
        charges.move_receipt(receipt, Receipt.State.CANCELLED)
    cash = cash_collected(declaration.pk)
    return _refund(declaration, cash, by) if cash > 0 else None


def _refund(declaration: Declaration, cash: Decimal, by: User) -> Receipt:
    receipt, today = unpriced_receipt(declaration, Receipt.Kind.REFUND, -cash, by=by), timezone.localdate()
    present(
        receipt, amount=-cash, method=PaymentMethod.TRANSFER, received_on=today, last_payment_on=None, by=by
    )
    return receipt


def _charges(declaration_id: int) -> QuerySet[Charge]:
    return Charge.objects.filter(receipt__declaration=declaration_id)


def _total(found: QuerySet[Charge]) -> Decimal:
    return found.aggregate(total=Sum("amount"))["total"] or Decimal("0.00")
