"""The bank has executed what we hold as cancelled or returned. Its policies wait, not to be paid twice.

The holds are the program's own, so they are placed whoever loads the file.
"""

from django.db.models import QuerySet

from banking.models import BankLine
from banking.notes import Note
from banking.sides import Batch, Order, batch_of, policies_of
from claims.payments.manual_holds import hold_payments, release_payments


def subject_of(line: BankLine) -> Order | Batch:
    subject = line.order if line.note == Note.PAID_RETURNED else line.batch
    assert subject
    return subject


def alarms_like(line: BankLine) -> QuerySet[BankLine]:
    """The others on the same subject: a batch booked line by line raises one for each."""
    return subject_of(line).bank_lines.filter(state=BankLine.State.ALARM, note=line.note).exclude(pk=line.pk)


def place_holds(line: BankLine) -> None:
    if not alarms_like(line).exists():
        for declaration in policies_of(subject_of(line)):
            hold_payments(declaration=declaration, reason=_reason(line), by=None)


def lift_holds(line: BankLine, reason: str) -> None:
    if not alarms_like(line).exists():
        for declaration in policies_of(subject_of(line)).filter(payment_holds__reason=_reason(line)):
            release_payments(declaration=declaration, reason=reason, only=_reason(line), by=None)


def _reason(line: BankLine) -> str:
    """It finds the hold again, so it does not follow the user's language."""
    reference = batch_of(subject_of(line)).reference
    if line.note == Note.PAID_RETURNED:
        return f"El banco ha ejecutado una orden devuelta de la remesa {reference}."
    return f"El banco ha ejecutado la remesa anulada {reference}."
