"""The way back from a return, a non-payment, a payment or a batch of debits."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from common.permissions import authorise
from common.problems import Refused
from common.reasons import checked_reason
from policies.models import Amendment, Charge, CollectionEvent, Debit, DebitBatch, Declaration
from policies.services import charges, double_debits, lapses
from policies.services.account_blocks import lift_blocks
from policies.services.amendments import reopen_amendment
from policies.services.collection import checked
from policies.services.debits import DEBIT
from policies.services.locks import lock_declarations
from policies.signals import money_moved
from policies.underwriting.entry import waits_for_payment
from tariffs.rulebook.tables.payment import PaymentMethod

Kind = CollectionEvent.Kind


@transaction.atomic
def undo_debit_return(*, charge: Charge, reason: str, by: User | None) -> None:
    """It counts as collected on its batch's day, and all that its return dropped is back."""
    charge, reason = checked(charge, reason, by)
    if not (debit := charge.debits.filter(state=Debit.State.RETURNED).first()):
        raise Refused(_("Ese adeudo no consta como devuelto."))
    if charge.state == Charge.State.PAID:
        raise Refused(_("Después se anotó su pago por transferencia. Deshaga antes ese pago."))
    debit.state, debit.returned_on, debit.return_code = Debit.State.SENT, None, ""
    debit.save()
    charges.log_charge(charge, Kind.RETURN_UNDONE, reason, by=by)
    lapses.collect_again(charge, debit.batch.collection_on, by=by)
    lift_blocks(end_to_end_id=debit.end_to_end_id, by=by)
    money_moved.send(Declaration, ids=[charge.receipt.declaration_id])


@transaction.atomic
def undo_unpaid(*, charge: Charge, reason: str, by: User | None) -> None:
    """It is due again, by the same last day, and all that fell with it is back."""
    charge, reason = checked(charge, reason, by)
    if not charge.was_given_up:
        raise Refused(_("Ese importe no consta como impagado."))
    if charge.receipt.declaration.state == Declaration.State.VOID and not charge.voided_policy:
        raise Refused(_("La póliza es nula por otro motivo, y no se le puede cobrar nada."))
    charges.log_charge(charge, Kind.DUE_AGAIN, reason, by=by)
    lapses.revive(charge, by=by)
    money_moved.send(Declaration, ids=[charge.receipt.declaration_id])


@transaction.atomic
def undo_payment(*, charge: Charge, reason: str, by: User | None) -> None:
    """One recorded outside any batch. What it put in force waits again for it: see `leaves_force`."""
    charge, reason = checked(charge, reason, by)
    if not charge.was_paid_by_hand:
        raise Refused(_("Solo se deshace así un pago anotado fuera de una remesa."))
    if leaves_force(charge):
        _leave_force(charge, by)
    applied = Amendment.objects.filter(receipt=charge.receipt, state=Amendment.State.APPLIED, amount__gt=0)
    if amendment := applied.first():
        lapses.refuse_if_superseded(charge.receipt)
        reopen_amendment(amendment, by=by)
    charge.bank_reference = ""
    charge.method = PaymentMethod.DIRECT_DEBIT if charge.is_deferred else charge.method
    charge.save(update_fields=["bank_reference", "method"])
    lapses.owe_again(charge, reason, by=by)
    if charge.debits.filter(state=Debit.State.RETURNED).exists():
        Charge.objects.filter(pk=charge.pk).update(state=Charge.State.RETURNED)
    money_moved.send(Declaration, ids=[charge.receipt.declaration_id])


def leaves_force(charge: Charge) -> bool:
    """Whether its policy waits again once its payment is undone. Not if something rests on its dates."""
    declaration = charge.receipt.declaration
    return (
        charge.holds_up_the_policy
        and declaration.state == Declaration.State.IN_FORCE
        and waits_for_payment(charges.facts_of(charge.receipt), charge.method)
        and not declaration.amendments.filter(state__in=["pending", "applied"]).exists()
        and not declaration.settlements.exclude(number=None).exists()
        and not declaration.advances.exists()
    )


def _leave_force(charge: Charge, by: User | None) -> None:
    declaration, entry = charge.receipt.declaration, charges.entry_of(charge.receipt)
    assert entry
    terms = declaration.payment_terms
    terms.steps = terms.steps[: -len(entry.steps)]
    terms.save(update_fields=["steps"])
    declaration.contracted_on = charge.due_on
    declaration.in_force_from = declaration.cover_from = None
    charges.move_declaration(declaration, "await_payment", by=by)


@transaction.atomic
def cancel_debit_batch(*, batch: DebitBatch, reason: str, by: User | None) -> DebitBatch:
    """One that was never sent, or was refused whole. Its charges are due again, and no policy is harmed."""
    authorise(by, DEBIT)
    batch = batch.locked()
    batch.move("cancel", reason=reason, by=by)
    ids = _lock_policies(batch)
    for debit in _lines(batch):
        _take_off_its_charge(debit, f"{batch.reference} · {batch.cancel_reason}", by)
        debit.state = Debit.State.CANCELLED
        debit.save(update_fields=["state"])
    money_moved.send(Declaration, ids=ids)
    return batch


@transaction.atomic
def restore_debit_batch(*, batch: DebitBatch, reason: str, by: User | None) -> DebitBatch:
    """The bank did collect a cancelled one. A return that was recorded before the cancellation stands."""
    authorise(by, DEBIT)
    reason, batch = checked_reason(reason), batch.locked()
    batch.move("restore")
    ids = _lock_policies(batch)
    returned, detail = [], f"{batch.reference} · {reason}"
    for debit in _lines(batch):
        if again := debit.charge.debits.exclude(state=Debit.State.CANCELLED).first():
            _take_off_its_charge(again, detail, by)
            double_debits.set_apart(again, by=by)
        charge = charges.locked_charge(debit.charge)
        if charge.amount != debit.amount:
            message = _("De %(charge)s se ha descontado después un extorno, y ya no es el importe adeudado.")
            raise Refused(message % {"charge": charge})
        debit.state = Debit.State.RETURNED if debit.returned_on else Debit.State.SENT
        debit.save(update_fields=["state"])
        if charge.state in (Charge.State.DUE, Charge.State.CANCELLED):
            charges.log_charge(charge, Kind.DEBITED, detail, by=by)
            lapses.collect_again(charge, batch.collection_on, by=by)
            returned += [debit] if debit.returned_on else []
    for debit in returned:
        charges.mark_returned(debit, detail, by=by)
    money_moved.send(Declaration, ids=ids)
    return batch


def _take_off_its_charge(debit: Debit, reason: str, by: User | None) -> None:
    """Leaves the charge as if it had never gone in that batch."""
    charge = charges.locked_charge(debit.charge)
    if debit.state == Debit.State.RETURNED:
        # Paid by transfer since, or asked for again: either way nothing more is owed for it.
        if charge.state == Charge.State.PAID or lapses.successor_of(charge.receipt):
            return
        charge = lapses.revive(charge, by=by)
    # It was ordered in time, and the holder is not to blame for the delay.
    charge.last_payment_on = None
    charge.save(update_fields=["last_payment_on"])
    lapses.owe_again(charge, reason, by=by)
    double_debits.drop_if_unrefunded(charge, by=by)


def _lock_policies(batch: DebitBatch) -> set[int]:
    ids = set(batch.debits.values_list("charge__receipt__declaration", flat=True))
    lock_declarations(ids)
    return ids


def _lines(batch: DebitBatch) -> list[Debit]:
    """A policy's premium comes first, since the rest depend on it."""
    return list(batch.debits.select_related("charge").order_by("charge__receipt_id", "charge__position"))
