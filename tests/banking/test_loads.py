from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from banking import agenda
from banking.candidates import candidates
from banking.decisions import match_line, resolve_alarm, retry_lines, set_aside, set_aside_all, unmatch_line
from banking.models import BankFile, BankLine
from claims.models import PaymentBatch, PaymentHold
from claims.payments.balances import debts
from claims.payments.returns import cancel_batch, undo_return
from common.problems import Refused
from policies.services.collection import record_payment
from policies.services.reversals import cancel_debit_batch
from tests.support.bank_files import (
    booked,
    camt053,
    camt054,
    credit,
    fee,
    load,
    norma43,
    paid,
    pain002,
    returned,
    together,
    zipped,
)
from tests.support.issuing import SUBSCRIBED, draft, issue
from tests.support.payments import correct, pay

DAY = timedelta(days=1)


def states(*records):
    return [type(record).objects.get(pk=record.pk).state for record in records]


def outcomes(content, by=None):
    return [line.effect or line.note for line in load(content, by).lines]


def premium(books, text=None, **fields):
    usual = {"amount": books.charge.amount, "text": text or f"Pago recibo {books.receipt.reference}."}
    return credit(**usual | {"on": SUBSCRIBED} | fields)


def test_a_partly_accepted_file_returns_only_its_rejected_lines(books):
    load(pain002(books.batch, rejected={books.first: "AC04"}))
    books.first.refresh_from_db()
    assert states(books.first, books.second, books.batch) == ["returned", "sent", "sent"]
    assert (books.first.return_code, books.first.return_reason) == ("AC04", "AC04 · Cuenta cancelada")


def test_a_debit_file_rejected_whole_is_cancelled_and_voids_no_policy(books):
    load(pain002(books.debits, "RJCT", code="FF01", rejected={books.debit: "FF01"}))
    assert states(books.debits, books.debit.charge) == ["cancelled", "due"]
    assert states(books.debit.charge.receipt.declaration) != ["void"]


@pytest.mark.parametrize(("status", "code"), [("PDNG", ""), ("ACTC", ""), ("RJCT", "AM05")])
def test_a_pending_status_or_a_refused_duplicate_changes_nothing(books, status, code):
    load(pain002(books.batch, status, code=code))
    assert states(books.batch, books.first) == ["sent", "sent"]


@pytest.mark.parametrize("order", [("ACCP", "RJCT"), ("RJCT", "ACCP")])
def test_an_acceptance_does_not_bar_a_rejection_whichever_is_loaded_first(books, order):
    for status in order:
        load(pain002(books.batch, status))
    assert (states(books.batch), agenda.alarm_count()) == (["cancelled"], 0)


def test_the_rejection_of_a_booked_batch_is_left_to_a_person(books):
    load(camt053(booked(books.batch)))
    assert outcomes(pain002(books.batch, "RJCT")) == ["booked"]


def test_an_older_batch_is_known_by_the_name_in_its_file(books):
    PaymentBatch.objects.update(message_id="")
    assert outcomes(pain002(books.batch, "RJCT")) == ["cancellation"]


@pytest.mark.parametrize("write", [camt053, norma43])
@pytest.mark.parametrize("named", [True, False])
def test_a_booking_confirms_a_batch_less_its_rejected_lines(books, write, named):
    bookings = booked(books.batch, named=named, less=[books.first]), booked(books.debits, named=named)
    load(zipped(write(*bookings), pain002(books.batch, rejected={books.first: "AC01"})))
    assert states(books.batch, books.debits, books.first) == ["confirmed", "confirmed", "returned"]


def test_a_total_on_another_day_or_in_the_other_direction_confirms_nothing(books):
    late = booked(books.batch, named=False, on=books.batch.execution_on + 20 * DAY)
    assert outcomes(camt053(credit(books.batch.total), late)) == ["unknown", "unknown"]


def test_a_return_is_matched_by_id_and_amount_allowing_for_stated_charges(books):
    short = replace(returned(books.second), amount=books.second.amount - 1)
    movements = returned(books.first, charges=6), short, returned(books.debit, "AM04", charges=2)
    assert outcomes(camt054(*movements)) == ["return", "wrong_amount", "return"]
    assert states(books.first, books.second, books.debit) == ["returned", "sent", "returned"]


def test_a_premium_is_recorded_by_its_receipt_or_policy_on_the_banks_day(books):
    text = f"PÓLIZA Nº{books.receipt.declaration.number}, GRACIAS"
    assert outcomes(norma43(premium(books, text))) == ["payment"]
    books.charge.refresh_from_db()
    assert (books.charge.state, books.charge.paid_on) == ("paid", SUBSCRIBED)


def test_an_uncertain_credit_goes_to_the_list_with_its_reason(books):
    reference, other = books.receipt.reference, books.first.declaration.number
    movements = [
        premium(books, amount=books.charge.amount - Decimal("0.01")),
        premium(books, f"{reference}7"),
        premium(books, f"{reference} {other}"),
        premium(books, is_reversal=True, reference="9"),
        premium(books, on=books.charge.last_payment_on + DAY),
    ]
    lines = load(camt053(*movements)).lines
    assert [line.note for line in lines] == [
        "wrong_amount",
        "unknown",
        "several",
        "unnamed_return",
        "refused",
    ]
    assert "El último día de pago" in lines[-1].explanation
    assert states(books.charge) == ["due"]


def test_a_premium_already_recorded_by_hand_is_not_recorded_again(books):
    record_payment(receipt=books.receipt, amount=books.charge.amount, paid_on=SUBSCRIBED, by=books.staff)
    assert outcomes(camt053(premium(books))) == ["agreement"]


def test_the_same_movement_in_every_format_is_one_line_but_twins_are_two(books):
    movements = [fee(), fee(), premium(books), returned(books.first)]
    for content in (camt054(*movements[1:]), camt053(*movements), norma43(*movements), camt053(*movements)):
        load(content)
    assert sorted(BankLine.objects.values_list("effect", flat=True)) == ["", "", "payment", "return"]


def test_equal_premiums_of_two_holders_in_separate_files_are_both_recorded(books):
    other = issue(draft(), books.staff)
    assert other.amount == books.receipt.amount
    load(camt054(premium(books)))
    assert outcomes(norma43(premium(books, other.reference))) == ["payment"]


def test_a_bare_line_gains_the_details_that_a_later_file_gives(books):
    both = together(returned(books.first), returned(books.second))
    load(norma43(both, premium(books, "TRANSFERENCIA")))
    assert outcomes(camt054(both, premium(books))) == ["payment", "return", "return"]
    assert (outcomes(camt053(both)), agenda.unmatched_count()) == ([], 0)


def test_no_file_redoes_a_return_that_a_person_undid(books):
    load(content := pain002(books.batch, rejected={books.first: "MS03"}))
    undo_return(transfer=books.first, reason="Sí llegó", by=books.manager)
    assert (outcomes(content), outcomes(camt053(returned(books.first)))) == ([], ["undone"])
    assert states(books.first) == ["sent"]


def test_another_accounts_lines_are_only_counted(books):
    done = load(camt053(premium(books), iban="ES4901825500610201630983"))
    assert (done.lines, [row["outcome"] for row in done.file.tally]) == ([], ["foreign"])


def test_a_dry_run_and_a_damaged_zip_store_nothing(books):
    content = pain002(books.batch, "RJCT")
    assert [line.effect for line in load(content, dry_run=True).lines] == ["cancellation"]
    with pytest.raises(Refused):
        load(zipped(content, b"?"))
    assert (states(books.batch), BankFile.objects.count()) == (["sent"], 0)


@pytest.mark.parametrize("line_by_line", [False, True])
def test_a_cancelled_batch_that_was_paid_holds_its_policies_until_it_is_restored(books, line_by_line):
    cancel_batch(batch=books.batch, reason="No se envió", by=books.manager)
    movements = (
        [paid(books.first), paid(books.second)] if line_by_line else [booked(books.batch, named=False)]
    )
    alarm = load(camt053(*movements), books.staff).alarms[0]
    assert PaymentHold.objects.count() == 2
    with pytest.raises(PermissionDenied):
        set_aside(line=alarm, reason="Nada", by=books.staff)
    resolve_alarm(line=alarm, reason="Sí se envió", by=books.manager)
    assert (states(books.batch), agenda.alarm_count(), PaymentHold.objects.count()) == (["confirmed"], 0, 0)
    unmatch_line(line=alarm, reason="Era otra", by=books.manager)
    assert (states(books.batch), agenda.unmatched_count()) == (["cancelled"], len(movements))


def test_a_cancelled_debit_batch_that_was_collected_is_restored(books):
    cancel_debit_batch(batch=books.debits, reason="No se envió", by=books.staff)
    [alarm] = load(camt053(booked(books.debits))).alarms
    resolve_alarm(line=alarm, reason="Sí se envió", by=books.staff)
    assert states(books.debits, books.debit.charge) == ["confirmed", "paid"]


def test_a_total_that_fits_a_cancelled_batch_and_its_reissue_is_an_alarm_only_if_booked_twice(books):
    cancel_batch(batch=books.batch, reason="No se envió", by=books.manager)
    booking = booked(pay(books.manager), named=False)
    assert outcomes(norma43(booking)) == ["several"]
    assert outcomes(norma43(booking, booking)) == ["paid_cancelled"]


def test_a_returned_transfer_that_is_paid_later_is_an_alarm(books):
    load(pain002(books.batch, rejected={books.first: "MS03"}))
    [alarm] = load(camt053(paid(books.first, on=books.batch.execution_on + DAY))).alarms
    assert PaymentHold.objects.get().declaration == books.first.declaration
    resolve_alarm(line=alarm, reason="Se pagó", by=books.manager)
    assert (states(books.first), PaymentHold.objects.count()) == (["sent"], 0)


def test_staff_cannot_return_a_transfer_through_a_file(books):
    waiting = load(camt053(premium(books), returned(books.first)), books.staff).lines[1]
    assert (retry_lines(by=books.staff), states(books.charge, books.first)) == (0, ["paid", "sent"])
    with pytest.raises(PermissionDenied):
        match_line(line=waiting, target=f"transfer:{books.first.pk}", by=books.staff)
    with pytest.raises(Refused):
        set_aside_all(ids=[waiting.pk], reason="Nada", by=books.staff)
    assert (retry_lines(by=books.manager), states(books.first)) == (1, ["returned"])


def test_a_recovery_is_only_proposed_and_may_be_matched_in_part(books):
    correct(books.first.declaration, 22, books.manager)
    [line] = load(camt053(credit(200, books.first.declaration.number))).lines
    assert line.note == "recovery"
    match_line(line=line, target=candidates(line)[0].target, by=books.manager)
    assert [debt.amount for debt in debts()] == [-3 * 180 + 200]
    unmatch_line(line=line, reason="No era eso", by=books.manager)
    assert [debt.amount for debt in debts()] == [-3 * 180]


def test_every_automatic_match_has_a_way_back_and_stays_undone(books):
    content = camt053(
        premium(books), returned(books.first), booked(books.batch), returned(books.debit, "AM04")
    )
    for line in load(content).lines:
        unmatch_line(line=line, reason="Error", by=books.manager if line.payment_batch else books.staff)
    load(content), retry_lines(by=books.manager)
    assert states(books.charge, books.first, books.batch, books.debit) == ["due", "sent", "sent", "sent"]
    assert agenda.unmatched_count() == 4


@pytest.mark.parametrize("write", [camt053, norma43])
def test_the_bookings_of_two_batches_of_one_total_and_day_are_two(books, write):
    cancel_batch(batch=books.batch, reason="No se envió", by=books.manager)
    assert outcomes(camt053(booked(pay(books.manager)))) == ["confirmation"]
    assert outcomes(write(booked(books.batch))) == ["paid_cancelled"]


def test_an_unnamed_credit_that_may_be_a_premium_or_a_batch_goes_to_the_list(books):
    books.receipt.charges.update(last_payment_on=books.debits.collection_on)
    assert outcomes(norma43(booked(books.debits, named=False))) == ["several"]


def test_a_return_in_norma_43_takes_its_code_from_the_concept(books):
    load(norma43(returned(books.first, "AC06", text="DEVOLUCIÓN TRANSFERENCIA")))
    books.first.refresh_from_db()
    assert books.first.return_code == "AC06"
