"""A batch is cancelled, its premium is debited again, and the bank turns out to have collected both."""

from datetime import timedelta

import pytest
from django.utils import timezone

from claims.payments.refunds import refunds
from claims.payments.transfers import make_batch
from ledger.chart import Role
from ledger.verification import verify_ledger
from office.roles import MANAGER
from policies.models import Charge, Declaration
from policies.services.collection import record_return
from policies.services.reversals import cancel_debit_batch, restore_debit_batch, undo_debit_return
from tests.support.issuing import debit_all, draft, issue
from tests.support.ledger import balance
from tests.support.records import user_with

WHY = {"reason": "Error", "by": None}


@pytest.fixture
def batches(clerk):
    issue(draft(), clerk, "direct_debit")
    return cancel_debit_batch(batch=debit_all(clerk), **WHY), debit_all(clerk)


def in_premiums(premium):
    """The cash, and the charges that are due either way."""
    assert (Declaration.objects.get().state, list(verify_ledger())) == ("in_force", [])
    return balance(Role.BANK) / premium, [charge.amount / premium for charge in Charge.objects.due()]


def test_the_second_debit_is_refunded_once_it_can_no_longer_bounce(batches, monkeypatch, signed_in):
    first, second = batches
    restore_debit_batch(batch=first, **WHY)
    assert in_premiums(first.total) == (2, [-1])
    (refund,) = refunds()
    assert "aún puede devolver" in refund.holds[0]
    assert "adeudó dos veces" in signed_in(MANAGER).get(refund.charge.receipt.get_absolute_url()).text
    for record in (refund.charge, refund.declaration, second):
        assert signed_in(MANAGER).get(record.get_absolute_url()).status_code == 200

    later = second.collection_on + timedelta(8)
    monkeypatch.setattr(timezone, "localdate", lambda *_, **__: later)
    make_batch(
        shown={}, shown_refunds={refund.charge.pk: refund.seal}, execution_on=later, by=user_with(MANAGER)
    )
    assert in_premiums(first.total) == (1, [])
    cancel_debit_batch(batch=second, **WHY)
    assert in_premiums(first.total) == (0, [1])


def test_the_refund_falls_and_rises_with_the_second_debit(batches):
    first, second = batches
    restore_debit_batch(batch=first, **WHY)
    charge = second.debits.get().charge
    for step, record, expected in (
        (record_return, {"charge": charge}, (1, [])),
        (undo_debit_return, {"charge": charge}, (2, [-1])),
        (cancel_debit_batch, {"batch": second}, (1, [])),
        (restore_debit_batch, {"batch": second}, (2, [-1])),
    ):
        step(**record, **WHY)
        assert in_premiums(first.total) == expected, step


def test_a_holder_who_returned_the_second_debit_keeps_the_policy(batches):
    first, second = batches
    record_return(charge=second.debits.get().charge, **WHY)
    restore_debit_batch(batch=first, **WHY)
    assert in_premiums(first.total) == (1, [])
