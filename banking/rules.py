"""What a line means. These only read, and where there is any doubt they leave it to a person."""

from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from banking import tokens
from banking.models import BankLine
from banking.notes import Note
from banking.references import BatchNames, named_charges, named_orders, named_policies, words_of
from banking.sides import DEBITS, TRANSFERS, Batch, Order, batch_of, policies_of, side_of
from claims.models import Transfer
from claims.payments.balances import netted
from policies.models import Charge

Effect, Kind = BankLine.Effect, BankLine.Kind
BOOKING_DELAY = timedelta(days=5)
"""A batch ordered for Maundy Thursday may be booked on the Tuesday after Easter."""
_DUPLICATES = {"AM05", "DU01", "DU02", "DU03", "DU04", "DU05"}


@dataclass(frozen=True)
class Verdict:
    """An effect on a record, or a note for the list. A note with a record is an alarm."""

    record: Any = None
    effect: str = ""
    note: str = ""

    @property
    def deed(self) -> str:
        return f"{self.effect}:{self.record._meta.model_name}:{self.record.pk}"


def judge(line: BankLine, names: BatchNames) -> Verdict:
    if line.kind == Kind.REJECTION and _DUPLICATES.intersection(line.codes):
        return Verdict(note=Note.DUPLICATE)
    if orders := named_orders(words_of(line)):
        return _by_order(line, orders)
    if not line.is_movement and line.end_to_end_id:
        return Verdict(note=Note.UNKNOWN)
    if line.is_movement and (line.codes or line.is_reversal):
        return Verdict(note=Note.UNNAMED_RETURN)
    if batches := names.named_by(line):
        return _by_batch(line, batches)
    if not line.is_movement:
        return Verdict(note=Note.UNKNOWN)
    policies = named_policies(words_of(line))
    verdict = _by_policy(line, policies) if policies and line.is_credit else Verdict(note=Note.UNKNOWN)
    return (verdict.note in (Note.UNKNOWN, Note.NOT_DUE) and _by_total(line, policies)) or verdict


def on_order(line: BankLine, order: Order) -> Verdict:
    """Once it is known that the line is about that order."""
    if not side_of(order).is_executed_by(line):
        if order.state == "sent":
            return Verdict(order, Effect.RETURN)
        is_moot = order.state == "returned" or not line.is_movement
        return Verdict(order, Effect.AGREEMENT) if is_moot else Verdict(note=Note.CANCELLED)
    if order.state == "cancelled":
        return _on_cancelled(line, batch_of(order), order)
    if order.returned_on and (
        line.day > order.returned_on or (line.is_reversal and line.day == order.returned_on)
    ):
        return Verdict(order, note=Note.PAID_RETURNED)
    return Verdict(order, Effect.CONFIRMATION)


def on_batch(line: BankLine, batch: Batch) -> Verdict:
    """Once it is known that the line is about that whole batch."""
    is_cancelled = batch.state == batch.State.CANCELLED
    if side_of(batch).is_executed_by(line):
        return _on_cancelled(line, batch, batch) if is_cancelled else Verdict(batch, Effect.CONFIRMATION)
    if line.is_movement:
        return Verdict(note=Note.UNNAMED_RETURN)
    if is_cancelled:
        return Verdict(batch, Effect.AGREEMENT)
    return Verdict(note=Note.BOOKED) if _bookings(batch).exists() else Verdict(batch, Effect.CANCELLATION)


def confirmations(batch: Batch) -> QuerySet[BankLine]:
    return batch.bank_lines.filter(effect__in=[Effect.CONFIRMATION, Effect.RESTORATION])


def _bookings(batch: Batch) -> QuerySet[BankLine]:
    return confirmations(batch).filter(kind=Kind.MOVEMENT)


def _rejections(batch: Batch) -> QuerySet[BankLine]:
    """Of the whole of it."""
    return batch.bank_lines.filter(kind=Kind.REJECTION, transfer=None, debit=None)


def _on_cancelled(line: BankLine, batch: Batch, record: Order | Batch) -> Verdict:
    """Files come in any order, and an acceptance that the bank later took back is no alarm."""
    if not line.is_movement and _rejections(batch).filter(day__gte=line.day).exists():
        return Verdict(record, Effect.AGREEMENT)
    return Verdict(record, note=Note.PAID_CANCELLED)


def _by_order(line: BankLine, orders: list[Order]) -> Verdict:
    if len(orders) > 1:
        return Verdict(note=Note.SEVERAL)
    if not line.is_for((order := orders[0]).amount):
        return Verdict(note=Note.WRONG_AMOUNT)
    verdict = on_order(line, order)
    if line.is_movement and verdict.effect in (Effect.AGREEMENT, Effect.CONFIRMATION):
        alike = order.bank_lines.filter(kind=Kind.MOVEMENT, amount=line.amount).exclude(effect="")
        if alike.exists():
            return Verdict(note=Note.REPEATED)
    return verdict


def _by_batch(line: BankLine, batches: list[Batch]) -> Verdict:
    if len(batches) > 1:
        return Verdict(note=Note.SEVERAL)
    verdict = on_batch(line, batch := batches[0])
    if verdict.note:
        return verdict
    if not any(map(line.is_for, _totals(batch, line) if line.kind != Kind.REJECTION else [batch.total])):
        return Verdict(note=Note.WRONG_AMOUNT)
    return Verdict(note=Note.REPEATED) if line.is_movement and _bookings(batch).exists() else verdict


def _totals(batch: Batch, line: BankLine) -> set[Decimal]:
    """A bank books it whole, or less what it rejected, or less all that had come back by then."""
    orders = side_of(batch).orders(batch)
    rejected = orders.filter(bank_lines__kind=Kind.REJECTION).distinct()
    returned = orders.filter(returned_on__lte=line.day)
    return {batch.total - sum(order.amount for order in left_out) for left_out in ((), rejected, returned)}


def _by_total(line: BankLine, policies: set[int]) -> Verdict | None:
    if line.end_to_end_id:
        return None  # Somebody else's single payment.
    side = DEBITS if line.is_credit else TRANSFERS
    days = (line.day - BOOKING_DELAY, line.day)
    fitting = [
        batch
        for batch in side.batch_model.objects.filter(
            **{f"{side.day_field}__range": days}, total__gte=line.size
        )
        if line.size in _totals(batch, line)
        and not _bookings(batch).exists()
        and policies_of(batch).filter(pk__in=policies).count() == len(policies)
    ]
    if len(fitting) > 1:
        # The bank itself refused these, so the booking is that of their reissue.
        fitting = [batch for batch in fitting if not _rejections(batch).exists()] or fitting
    if len(fitting) > 1:
        cancelled = [batch for batch in fitting if batch.state == batch.State.CANCELLED]
        bookings = BankLine.objects.filter(kind=Kind.MOVEMENT, amount=line.amount, day__range=days)
        # With as many bookings as batches, the cancelled one has been paid too.
        if len(cancelled) != 1 or bookings.filter(state=BankLine.State.UNMATCHED).count() < len(fitting):
            return Verdict(note=Note.SEVERAL)
        fitting = cancelled
    if not fitting:
        return None
    verdict = on_batch(line, fitting[0])
    return Verdict(note=Note.SEVERAL) if verdict.effect and _may_be_a_premium(line) else verdict


def _may_be_a_premium(line: BankLine) -> bool:
    """A holder's unnamed transfer must not pass for a small batch of debits, or its policy would lapse."""
    awaited = Charge.objects.due().filter(method="transfer", amount=line.size, due_on__lte=line.day)
    return line.is_credit and awaited.exclude(last_payment_on__lt=line.day).exists()


def awaits_its_line(charge: Charge) -> bool:
    """A person has recorded its payment, and no line stands for that yet."""
    return charge.was_paid_by_hand and not charge.bank_lines.exists()


def _by_policy(line: BankLine, policies: set[int]) -> Verdict:
    if len(policies) > 1:
        return Verdict(note=Note.SEVERAL)
    if not tokens.receipts(words_of(line)):
        if any(balance.amount < 0 for balance in netted(policies)):
            return Verdict(note=Note.RECOVERY)
        if Transfer.objects.filter(declaration__in=policies, amount=line.size, state="sent").exists():
            return Verdict(note=Note.UNNAMED_RETURN)
    charges = named_charges(words_of(line), policies)
    exact = [charge for charge in charges if charge.amount == line.amount]
    fitting = [Verdict(it, Effect.PAYMENT) for it in exact if it.can_be_paid_by_hand]
    fitting += [
        Verdict(it, Effect.AGREEMENT) for it in exact if it.paid_on == line.day and awaits_its_line(it)
    ]
    if fitting:
        return fitting[0] if len(fitting) == 1 else Verdict(note=Note.SEVERAL)
    return Verdict(note=Note.WRONG_AMOUNT if any(it.can_be_paid_by_hand for it in charges) else Note.NOT_DUE)
