"""Bringing back what a return or a non-payment dropped. The caller holds the declaration's lock."""

from datetime import date

from django.contrib.auth.models import User
from django.db.models import Q
from django.utils.translation import gettext as _

from common import formats
from common.problems import Refused
from policies.models import Amendment, Charge, CollectionEvent, Declaration, Receipt
from policies.services import charges
from policies.services.amendments import reopen_amendment

_DROPPED = (Receipt.State.RETURNED, Receipt.State.CANCELLED)
_VOID = Declaration.State.VOID


def successor_of(receipt: Receipt) -> Amendment | None:
    """A later amendment that was worked out on parcels that reopening this receipt's would change."""
    if receipt.amount <= 0 or not (amendment := Amendment.objects.filter(receipt=receipt).first()):
        return None
    later = Amendment.objects.filter(declaration=receipt.declaration_id, pk__gt=amendment.pk)
    counts = Q(state__in=[Amendment.State.PENDING, Amendment.State.APPLIED])
    if not amendment.effective_on:
        # Even an undone one keeps the numbers of the parcels that it added.
        counts |= Q(effective_on__isnull=False)
    elif amendment.state != Amendment.State.APPLIED:
        dropped = amendment.history.latest().history_id
        later = later.exclude(pk__in=Amendment.history.filter(history_id__lt=dropped).values("id"))
    return later.filter(counts).first()


def refuse_if_superseded(receipt: Receipt) -> None:
    if successor := successor_of(receipt):
        message = _(
            "Después se registró otra modificación (%(amendment)s). Retírela o anote antes su impago."
        )
        raise Refused(message % {"amendment": successor})


def revive(charge: Charge, *, by: User | None) -> Charge:
    """Its policy and all that fell with it are as they were. Returns it, as it is then."""
    if charge.voided_policy:
        declaration = charge.receipt.declaration
        charges.move_declaration(
            declaration, "reinstate" if declaration.cover_from else "await_payment", by=by
        )
        Charge.objects.filter(pk=charge.pk).update(voided_policy=False)
        if declaration.in_force_from:
            charges.log(
                declaration, CollectionEvent.Kind.IN_FORCE, formats.day(declaration.in_force_from), by=by
            )
    for receipt in charge.dropped.order_by("pk"):
        _revive_receipt(receipt, by)
    return charges.locked_charge(charge)


def collect_again(charge: Charge, paid_on: date, *, by: User | None) -> None:
    """Its money did come in, whatever has been recorded since."""
    charge = revive(charge, by=by)
    receipt = charge.receipt
    is_whole = not receipt.charges.exclude(pk=charge.pk).exclude(state=Charge.State.PAID).exists()
    if receipt.state in _DROPPED and is_whole:
        _revive_receipt(receipt, by)
        charge = charges.locked_charge(charge)
    if charge.state == Charge.State.CANCELLED:
        charges.move_charge(charge, "reopen")
    charges.mark_paid(charge, paid_on, by=by)
    _drop_if_void(charge.receipt, by)


def owe_again(charge: Charge, reason: str, *, by: User | None) -> None:
    """Its money never came in. Nothing is asked of a policy that is void for another reason."""
    charges.move_charge(charge, "unpay" if charge.state == Charge.State.PAID else "reopen")
    charges.log_charge(charge, CollectionEvent.Kind.DUE_AGAIN, reason, by=by)
    if charge.receipt.state == Receipt.State.PAID:
        charges.move_receipt(charge.receipt, Receipt.State.DUE)
    if charge.receipt.declaration.state == _VOID:
        charges.move_charge(charge, "cancel")
        _drop_if_void(charge.receipt, by)


def _revive_receipt(receipt: Receipt, by: User | None) -> None:
    if receipt.declaration.state != _VOID:
        for charge in receipt.charges.filter(state=Charge.State.CANCELLED):
            charges.move_charge(charge, "reopen")
    receipt.state, receipt.dropped_by = Receipt.State.DUE, None
    receipt.save(update_fields=["state", "dropped_by"])
    dropped = Amendment.objects.filter(state__in=[Amendment.State.UNPAID, Amendment.State.WITHDRAWN])
    if amendment := dropped.filter(receipt=receipt).first():
        refuse_if_superseded(receipt)
        reopen_amendment(amendment, by=by)


def _drop_if_void(receipt: Receipt, by: User | None) -> None:
    """It falls with whatever voided the policy, and so comes back with it."""
    if receipt.state == Receipt.State.DUE and receipt.declaration.state == _VOID:
        cause = Charge.objects.filter(receipt__declaration=receipt.declaration_id, voided_policy=True).first()
        charges.drop_receipt(receipt, Receipt.State.CANCELLED, cause=cause, by=by)
