"""Carrying out a verdict, and undoing it, always through the services that a person would use."""

from collections.abc import Iterable
from typing import Any

from django.contrib.auth.models import User
from django.utils import translation
from django.utils.translation import gettext as _

from banking import alarms, tokens
from banking.models import BankLine
from banking.notes import Note
from banking.rules import Verdict, confirmations
from banking.sides import Batch, Order, batch_of, policies_of, send_back, side_of, undo_send_back
from claims.models import PaymentBatch, Transfer
from claims.payments.balances import Balance
from claims.payments.recoveries import RECOVER, cancel_recovery, record_recovery
from common.bank_reasons import BAD_ACCOUNT, REASONS
from common.models import Series
from common.reasons import REASON_LENGTH
from policies.models import Charge, Debit, DebitBatch
from policies.services.collection import BANK_REFERENCE_LENGTH, RECORD, record_payment
from policies.services.locks import lock_declarations
from policies.services.reversals import undo_payment

Effect, State = BankLine.Effect, BankLine.State
_LINKS = {
    Charge: "charge",
    Transfer: "transfer",
    Debit: "debit",
    PaymentBatch: "payment_batch",
    DebitBatch: "debit_batch",
}


def lock_lines() -> None:
    """One writer of lines at a time. It comes before any other lock."""
    Series.objects.get_or_create(name=BankLine._meta.label_lower)
    Series.objects.select_for_update().get(name=BankLine._meta.label_lower)


def lock_records(verdicts: Iterable[Verdict]) -> None:
    """All at once and in the usual order, since a file names them in any."""
    batches: set[Batch] = set()
    policies: set[int] = set()
    for verdict in verdicts:
        record = verdict.record
        if isinstance(record, Batch) or getattr(record, "batch_id", None):
            batches.add(batch_of(record))
            if verdict.effect != Effect.CONFIRMATION:
                policies.update(policies_of(record).values_list("pk", flat=True))
        elif record:
            policies.add(
                record.receipt.declaration_id if isinstance(record, Charge) else record.declaration.pk
            )
    for batch in sorted(batches, key=lambda batch: batch.reference):
        batch.locked()
    lock_declarations(policies)


def permission_for(effect: str, record: Any) -> str:
    if effect in (Effect.PAYMENT, Effect.RECOVERY, Effect.AGREEMENT):
        return {Effect.PAYMENT: RECORD, Effect.RECOVERY: RECOVER}.get(Effect(effect), "")
    is_about_a_return = effect in (Effect.RETURN, Effect.RESTORATION) and isinstance(record, Order)
    return side_of(record).return_permission if is_about_a_return else side_of(record).batch_permission


def carry_out(line: BankLine, verdict: Verdict, by: User | None) -> None:
    """The caller holds the locks, and has checked `permission_for`."""
    record, reference = verdict.record, line.bank_reference[:BANK_REFERENCE_LENGTH]
    match verdict.effect:
        case Effect.PAYMENT:
            receipt, position = record.receipt, record.position
            record_payment(
                receipt=receipt,
                position=position,
                amount=line.size,
                paid_on=line.day,
                bank_reference=reference,
                by=by,
            )
        case Effect.RECOVERY:
            record = _recover(line, record, reference, by)
        case Effect.RETURN:
            send_back(record, reason=_bank_reason(line), code=_code(line), on=line.day, by=by)
        case Effect.CANCELLATION:
            _cancel(record, _bank_reason(line), by)
        case Effect.CONFIRMATION:
            confirm(batch_of(record))
    mark(line, Verdict(record, verdict.effect, verdict.note))
    if line.state == State.ALARM:
        alarms.place_holds(line)


def mark(line: BankLine, verdict: Verdict, **fields: Any) -> None:
    """The line alone."""
    record = verdict.record
    linked = {type(it): it for it in (record, getattr(record, "batch", None))}
    state = State.MATCHED if verdict.effect else State.ALARM if record else State.UNMATCHED
    values = {"state": state, "effect": verdict.effect, "note": verdict.note, "needs": "", "refusal": ""}
    for name, value in (
        {name: linked.get(model) for model, name in _LINKS.items()} | values | fields
    ).items():
        setattr(line, name, value)
    if verdict.effect in (Effect.PAYMENT, Effect.RETURN, Effect.CANCELLATION):
        line.deed = verdict.deed
    line.save()


def record_of(line: BankLine) -> Any:
    return line.charge or line.order or line.batch


def undo(line: BankLine, reason: str, by: User) -> None:
    """What someone has already undone by hand is left as it is."""
    record = record_of(line)
    match line.effect:
        case Effect.PAYMENT if record.was_paid_by_hand and record.paid_on == line.day:
            undo_payment(charge=record, reason=reason, by=by)
        case Effect.RECOVERY if record.state == "sent":
            cancel_recovery(transfer=record, reason=reason, by=by)
        case Effect.RETURN if record.state == "returned":
            undo_send_back(record, reason=reason, by=by)
        case Effect.CANCELLATION if record.state == "cancelled":
            side_of(record).restore(batch=record, reason=reason, by=by)
        case Effect.RESTORATION if isinstance(record, Batch) and record.state != "cancelled":
            for other in confirmations(record).exclude(pk=line.pk):
                mark(
                    other, Verdict(note=Note.UNDONE), decided_at=line.decided_at, decided_by=by, reason=reason
                )
            _cancel(record, reason, by)
        case Effect.RESTORATION if record.state == "sent":
            send_back(record, reason=reason, code="", on=line.day, by=by)
        case Effect.CONFIRMATION if not confirmations(batch_of(record)).exclude(pk=line.pk).exists():
            _unconfirm(batch_of(record))


def confirm(batch: Batch) -> None:
    if (batch := batch.locked()).state == batch.State.SENT:
        batch.move("confirm")


def _unconfirm(batch: Batch) -> None:
    if (batch := batch.locked()).state == batch.State.CONFIRMED:
        batch.move("unconfirm")


def _cancel(batch: Batch, reason: str, by: User | None) -> None:
    _unconfirm(batch)
    confirmations(batch).update(effect=Effect.AGREEMENT)
    side_of(batch).cancel(batch=batch, reason=reason, by=by)


def _recover(line: BankLine, debt: Balance, reference: str, by: User | None) -> Transfer:
    assert by, "No file records a recovery by itself."
    return record_recovery(
        declaration=debt.declaration,
        seal=debt.seal,
        amount=line.size,
        received_on=line.day,
        bank_reference=reference,
        by=by,
    )


def reason_codes(line: BankLine) -> list[str]:
    """Norma 43 has no field for them, but banks write them in the concept."""
    return list(line.codes) or sorted(tokens.tokens(line.text) & REASONS.keys())


def reasons_in_words(line: BankLine) -> str:
    return "; ".join(f"{code} · {REASONS[code]}" if code in REASONS else code for code in reason_codes(line))


def _code(line: BankLine) -> str:
    """Of several, the one that holds the account."""
    standard = [code for code in reason_codes(line) if len(code) == 4]
    return min(standard, key=lambda code: code not in BAD_ACCOUNT, default="")


def _bank_reason(line: BankLine) -> str:
    with translation.override("es"):
        return (reasons_in_words(line) or _("El banco no da el motivo"))[:REASON_LENGTH]
