from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.utils import timezone

from common.problems import Refused
from ledger.verification import verify_ledger
from policies.models import Charge, Debit, Holder, Receipt
from policies.services.account_blocks import live_blocks
from policies.services.amendments import withdraw_amendment
from policies.services.collection import annul_overdue, record_payment, record_return, record_unpaid
from policies.services.debits import held_debits, ready_debits
from policies.services.reversals import (
    cancel_debit_batch,
    restore_debit_batch,
    undo_debit_return,
    undo_payment,
    undo_unpaid,
)
from tests.policies.collection.test_collection import GUARANTEE, extra_receipt, state_of
from tests.policies.test_amendments import ask, new_parcel, pay
from tests.support.issuing import debit_all, draft, issue
from tests.support.ways_out import cancel

AMENDABLE = {"options": {"hail": "damage-10", "frost": "excluded"}, "contracted_on": date(2025, 3, 1)}
WHY = {"reason": "Error", "by": None}


def picture(policy):
    policy.refresh_from_db()
    return (
        (policy.state, policy.contracted_on, policy.in_force_from, policy.cover_from),
        list(policy.receipts.values_list("state", "paid_on", "dropped_by")),
        list(Charge.objects.values_list("state", "amount", "method", "paid_on", "voided_policy")),
        list(policy.amendments.values_list("state", "effective_on")),
        list(policy.parcels.values_list("number", "insured_kg")),
    )


def kilos(policy):
    return sum(policy.parcels.values_list("insured_kg", flat=True))


@pytest.fixture
def policy(clerk):
    issue(declaration := draft(**AMENDABLE), clerk, "direct_debit")
    return declaration


@pytest.fixture
def premium(policy):
    return Charge.objects.get()


@pytest.mark.parametrize("recorded_by_an_earlier_release", [False, True])
def test_undoing_a_return_restores_what_it_dropped_and_nothing_else(clerk, recorded_by_an_earlier_release):
    receipt = issue(policy := draft(**AMENDABLE), clerk, "direct_debit", guarantee=GUARANTEE)
    receipt.charges.filter(position=3).update(due_on=date(2099, 1, 1))
    debit_all(clerk)
    record_unpaid(charge=extra_receipt(policy, 40, clerk), **WHY)
    ask(policy, clerk, {1: 48000})
    before, first = picture(policy), receipt.charges.get(position=1)
    record_return(charge=first, code="AC04", **WHY)
    assert (state_of(policy), live_blocks().count(), Charge.objects.due().count()) == ("void", 1, 0)
    if recorded_by_an_earlier_release:
        Receipt.objects.update(dropped_by=None)
        Charge.objects.update(voided_policy=False)
        import_module("policies.migrations.0009_earlier_offices").trace_lapses(apps, None)
    undo_debit_return(charge=first, **WHY)
    assert (picture(policy), live_blocks().count()) == (before, 0)
    with pytest.raises(Refused, match="no consta como devuelto"):
        undo_debit_return(charge=first, **WHY)


def test_undoing_an_amendments_return_insures_its_new_parcel_again(clerk, policy):
    amendment = ask(policy, clerk, {1: 42000}, new=[new_parcel(sigpac="25:900:0:0:3:1:1")])
    debit_all(clerk)
    before, charge = picture(policy), amendment.receipt.charges.get()
    record_return(charge=charge, **WHY)
    assert kilos(policy) == 40000
    undo_debit_return(charge=charge, **WHY)
    assert (picture(policy), kilos(policy)) == (before, 50000)


def test_an_amendment_that_was_asked_for_again_is_not_restored_on_top(clerk, policy):
    charge = ask(policy, clerk, {1: 48000}).receipt.charges.get()
    batch = debit_all(clerk)
    record_return(charge=charge, **WHY)
    ask(policy, clerk, {1: 48000})
    with pytest.raises(Refused, match="otra modificación"):
        undo_debit_return(charge=charge, **WHY)
    cancel_debit_batch(batch=batch, **WHY)
    debit_all(clerk)
    assert (kilos(policy), state_of(charge)) == (48000, "returned")


@pytest.mark.parametrize("line_by_line", [False, True])
def test_a_cancelled_batch_harms_no_policy_and_is_debited_again_once(clerk, policy, line_by_line):
    ask(policy, clerk, {1: 48000})
    Charge.objects.update(last_payment_on=timezone.localdate())
    batch = debit_all(clerk)
    Charge.objects.update(last_payment_on=date(2025, 1, 1))
    paid = picture(policy)
    for charge in Charge.objects.all() if line_by_line else ():
        record_return(charge=charge, **WHY)
    cancel_debit_batch(batch=batch, **WHY)
    cover, receipts, _charges, *insured = picture(policy)
    assert (cover, *insured) == (paid[0], *paid[3:])
    assert (set(receipts), Charge.objects.overdue().count()) == ({("due", None, None)}, 0)
    again = debit_all(clerk)
    assert (again.total, picture(policy)) == (batch.total, paid)


@pytest.mark.parametrize("returned", [False, True])
def test_restoring_a_batch_undoes_its_cancellation(clerk, policy, premium, returned):
    ask(policy, clerk, {1: 48000})
    batch = debit_all(clerk)
    if returned:
        record_return(charge=premium, **WHY)
    before = picture(policy), list(Debit.objects.order_by("pk").values())
    cancel_debit_batch(batch=batch, **WHY)
    restore_debit_batch(batch=batch, **WHY)
    assert (picture(policy), list(Debit.objects.order_by("pk").values())) == before


def test_a_cancelled_batch_asks_nothing_of_a_policy_that_another_return_voided(clerk, policy, premium):
    debit_all(clerk)
    extra = extra_receipt(policy, 40, clerk)
    batch = debit_all(clerk)
    record_return(charge=premium, **WHY)
    cancel_debit_batch(batch=batch, **WHY)
    assert (state_of(policy), state_of(extra)) == ("void", "cancelled")
    undo_debit_return(charge=premium, **WHY)
    assert debit_all(clerk).total == 40


def test_a_cancelled_policys_refund_follows_what_stands_collected(clerk, policy, premium):
    def refunds():
        assert not list(verify_ledger())
        return [charge.amount for charge in Charge.objects.filter(state="due")]

    debit_all(clerk)
    extra = extra_receipt(policy, 40, clerk)
    debit_all(clerk)
    cancel(policy)
    assert refunds() == [-premium.amount - 40]
    record_return(charge=premium, **WHY)
    assert refunds() == [-40]
    record_return(charge=extra, **WHY)
    assert refunds() == []
    undo_debit_return(charge=premium, **WHY)
    assert (state_of(policy), refunds()) == ("void", [-premium.amount])


def test_a_closed_account_is_not_debited_until_it_changes(clerk, policy):
    debit_all(clerk)
    returned = extra_receipt(policy, 40, clerk)
    debit_all(clerk)
    record_return(charge=returned, code="AC04", **WHY)
    charge, today = extra_receipt(policy, 50, clerk), timezone.localdate()
    [(held, reason)] = held_debits(today)
    assert (held, "Cuenta cancelada" in reason, list(ready_debits(today))) == (charge, True, [])
    Holder.objects.update(iban="ES7921000813610123456789")
    assert debit_all(clerk).total == 50


def test_undoing_a_non_payment_leaves_the_policy_waiting_as_before(clerk):
    receipt = issue(policy := draft(**AMENDABLE), clerk, guarantee=GUARANTEE)
    before, first = picture(policy), receipt.charges.get(position=1)
    assert annul_overdue(ids=[first.pk], by=None) == 1
    undo_unpaid(charge=first, **WHY)
    assert picture(policy) == before


def test_a_withdrawn_amendment_can_be_recovered(clerk, policy):
    amendment = ask(policy, clerk, {1: 48000})
    before = picture(policy)
    withdraw_amendment(amendment=amendment, by=clerk)
    undo_unpaid(charge=amendment.receipt.charges.get(), **WHY)
    assert picture(policy) == before


def test_a_payment_undone_and_recorded_again_gives_the_policy_its_right_dates(clerk):
    receipt = issue(policy := draft(**AMENDABLE), clerk)
    before, slip = picture(policy), {"receipt": receipt, "amount": receipt.amount, "by": None}
    undo_payment(charge=record_payment(paid_on=date(2025, 3, 2), **slip), **WHY)
    assert picture(policy) == before
    record_payment(paid_on=date(2025, 3, 14), **slip)
    assert (state_of(policy), policy.cover_from) == ("in_force", date(2025, 3, 21))


def test_an_undone_payment_takes_back_its_amendment_and_spares_an_amended_policy(clerk):
    receipt = issue(policy := draft(**AMENDABLE), clerk)
    premium = record_payment(receipt=receipt, amount=receipt.amount, paid_on=date(2025, 3, 2), by=None)
    pay(amendment := ask(policy, clerk, {}, new=[new_parcel(sigpac="25:900:0:0:3:1:1")]), clerk)
    undo_payment(charge=amendment.receipt.charges.get(), **WHY)
    assert (state_of(amendment), kilos(policy)) == ("pending", 40000)
    pay(amendment, clerk)
    undo_payment(charge=premium, **WHY)
    assert (state_of(policy), state_of(premium), kilos(policy)) == ("in_force", "due", 48000)


def test_an_instalment_made_good_by_transfer_is_never_collected_twice(clerk):
    receipt = issue(draft(), clerk, "direct_debit", guarantee=GUARANTEE)
    batch, second = debit_all(clerk), receipt.charges.get(position=2)
    record_return(charge=second, **WHY)
    record_payment(receipt=receipt, position=2, amount=Decimal(100), paid_on=date(2025, 7, 9), by=None)
    with pytest.raises(Refused, match="Deshaga antes ese pago"):
        undo_debit_return(charge=second, **WHY)
    cancel_debit_batch(batch=batch, **WHY)
    assert debit_all(clerk).total == batch.total - 100
