"""What follows from a charge being paid or not. The caller holds the declaration's lock."""

from datetime import date

from django.contrib.auth.models import User

from common import formats
from policies.models import Charge, CollectionEvent, Debit, Declaration, PaymentTerms, Receipt
from policies.models.collection import CHARGE_WORKFLOW
from policies.models.declarations import DECLARATION_WORKFLOW
from policies.services.locks import locked_declaration
from policies.signals import receipt_paid, receipt_unpaid
from policies.situations import declaration_situation
from policies.underwriting.entry import Entry, entry_into_force
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.steps import as_json
from tariffs.services.rulebooks import rulebook_of

Kind = CollectionEvent.Kind


def locked_charge(charge: Charge) -> Charge:
    locked_declaration(charge.receipt.declaration_id)
    return Charge.objects.select_related("receipt__declaration").get(pk=charge.pk)


def log(declaration: Declaration, kind: Kind, *details: str, by: User | None) -> None:
    CollectionEvent.objects.create(declaration=declaration, kind=kind, detail=" · ".join(details), by=by)


def log_charge(charge: Charge, kind: Kind, *details: str, by: User | None) -> None:
    log(
        charge.receipt.declaration,
        kind,
        charge.short_name,
        formats.euros(abs(charge.amount)),
        *details,
        by=by,
    )


def facts_of(receipt: Receipt) -> Situation:
    """Under the tariff that the receipt was issued with, whatever has been published since."""
    return declaration_situation(rulebook_of(receipt.version), receipt.declaration)


def entry_of(receipt: Receipt) -> Entry | None:
    """When the insurance that a receipt pays for starts. None while that waits for its payment."""
    first = receipt.charges.get(position=1)
    return entry_into_force(
        facts_of(receipt),
        first.method,
        received_on=first.due_on,
        paid_on=first.paid_on,
        complementary=receipt.kind == Receipt.Kind.COMPLEMENTARY,
    )


def enter_force_if_due(premium: Receipt, *, by: User | None) -> None:
    declaration = premium.declaration
    if not DECLARATION_WORKFLOW.allows(declaration, "enter_force") or not (entry := entry_of(premium)):
        return
    declaration.contracted_on = entry.contracted_on
    declaration.in_force_from = entry.in_force_from
    declaration.cover_from = entry.cover_from
    move_declaration(declaration, "enter_force", by=by)
    terms = PaymentTerms.objects.get(declaration=declaration)
    terms.steps += as_json(entry.steps)
    terms.save(update_fields=["steps"])
    log(declaration, Kind.IN_FORCE, formats.day(entry.in_force_from), by=by)


def move_declaration(declaration: Declaration, move: str, *, by: User | None) -> None:
    DECLARATION_WORKFLOW.apply(declaration, move)
    declaration._history_user = by  # type: ignore[attr-defined]
    declaration.save()


def move_charge(charge: Charge, move: str, paid_on: date | None = None) -> None:
    CHARGE_WORKFLOW.apply(charge, move)
    charge.paid_on = paid_on
    charge.save(update_fields=["state", "paid_on"])


def mark_paid(charge: Charge, paid_on: date, *, by: User | None) -> None:
    """The receipt is paid with the last of its instalments."""
    move_charge(charge, "pay", paid_on)
    receipt = charge.receipt
    if charge.holds_up_the_policy:
        enter_force_if_due(receipt, by=by)
    if not receipt.charges.exclude(state=Charge.State.PAID).exists():
        move_receipt(receipt, Receipt.State.PAID, paid_on)
        receipt_paid.send(Receipt, receipt=receipt, by=by)


def move_receipt(receipt: Receipt, state: Receipt.State, paid_on: date | None = None) -> None:
    receipt.state, receipt.paid_on = state, paid_on
    receipt.save(update_fields=["state", "paid_on"])


def mark_unpaid(charge: Charge, state: Receipt.State, reason: str, *, by: User | None) -> None:
    """An unpaid premium voids the policy; any other receipt, only what it paid for."""
    drop_receipt(charge.receipt, state, cause=charge, by=by)
    declaration = Declaration.objects.get(pk=charge.receipt.declaration_id)
    if not charge.holds_up_the_policy or declaration.state == Declaration.State.VOID:
        return
    move_declaration(declaration, "annul", by=by)
    charge.voided_policy = True
    charge.save(update_fields=["voided_policy"])
    log(declaration, Kind.ANNULLED, reason, by=by)
    for receipt in declaration.receipts.filter(state=Receipt.State.DUE):
        drop_receipt(receipt, Receipt.State.CANCELLED, cause=charge, by=by)


def drop_receipt(
    receipt: Receipt, state: Receipt.State, *, by: User | None, cause: Charge | None = None
) -> None:
    for charge in receipt.charges.filter(state=Charge.State.DUE):
        move_charge(charge, "cancel")
    receipt.state, receipt.paid_on, receipt.dropped_by = state, None, cause
    receipt.save(update_fields=["state", "paid_on", "dropped_by"])
    receipt_unpaid.send(Receipt, receipt=receipt, by=by)


def mark_returned(debit: Debit, reason: str, *, by: User | None) -> None:
    """A later instalment stays owed, and the policy stays in force."""
    debit.state = Debit.State.RETURNED
    debit.save()
    charge = locked_charge(debit.charge)
    move_charge(charge, "return")
    log_charge(charge, Kind.RETURNED, reason, by=by)
    if not charge.is_deferred:
        mark_unpaid(charge, Receipt.State.RETURNED, reason, by=by)
    elif charge.receipt.state == Receipt.State.PAID:
        move_receipt(charge.receipt, Receipt.State.DUE)
