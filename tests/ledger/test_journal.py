from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from claims.models import Advance, Settlement, Transfer
from claims.payments.balances import debts
from claims.payments.recoveries import record_recovery, write_off
from claims.payments.returns import cancel_batch, return_transfer, undo_return
from claims.payments.transfers import make_batch
from ledger.chart import Role
from ledger.journal import book, book_earlier_records
from ledger.models import Entry
from ledger.verification import verify_ledger
from office.roles import MANAGER, STAFF
from policies.models import Receipt
from policies.services.collection import record_payment, record_return
from policies.services.receipts import issue_receipt
from policies.services.reversals import undo_debit_return, undo_payment
from tests.support.issuing import SUBSCRIBED, become_creditor, debit_all, draft, issue
from tests.support.ledger import balance, unprotected
from tests.support.payments import approved, correct, give_insurer_an_account, pay, shown
from tests.support.records import make_holder, user_with

OWED = Role.HOLDER_INDEMNITIES


@pytest.fixture
def manager(office):
    give_insurer_an_account()
    return user_with(MANAGER)


def findings():
    return [finding.detail for finding in verify_ledger()]


def test_a_correction_is_recovered_in_part_and_written_off(manager):
    policy = approved(manager)
    pay(manager)
    correct(policy, 20, manager)
    record_recovery(declaration=policy, seal=debts()[0].seal, amount=Decimal(600), by=manager)
    write_off(declaration=policy, seal=debts()[0].seal, reason="Insolvente", by=manager)

    roles = (Role.INDEMNITIES, Role.BANK, Role.WRITE_OFFS, OWED)
    assert [balance(role) for role in roles] == [3600, -3900, 300, 0]
    assert findings() == []


def test_a_cancelled_batch_is_reversed_no_earlier_than_its_execution(manager):
    approved(manager)
    batch = make_batch(shown=shown(), execution_on=timezone.localdate() + timedelta(9), by=manager)
    cancel_batch(batch=batch, reason="No se envió", by=manager)

    reversal, payment = Entry.objects.filter(kind="payment")
    assert (reversal.reverses, reversal.booked_on, payment.booked_on) == (payment, *[batch.execution_on] * 2)
    assert (balance(Role.BANK), balance(OWED), findings()) == (0, -4500, [])


def test_a_return_can_be_undone_and_recorded_again(manager):
    approved(manager)
    transfer = pay(manager).transfers.get()
    for step, cash in ((return_transfer, 0), (undo_return, -4500), (return_transfer, 0)):
        step(transfer=transfer, reason="Del banco", by=manager)
        assert (balance(Role.BANK), findings()) == (cash, [])


@pytest.mark.parametrize("moves", [True, False])
def test_whoever_was_paid_owes_it_once_the_policy_moves_or_is_void(manager, moves):
    policy = approved(manager)
    pay(manager)
    paid = policy.holder
    policy.holder, policy.state = (make_holder(), "in_force") if moves else (paid, "void")
    policy.save()

    assert (balance(OWED, holder=paid), balance(Role.INDEMNITIES)) == (4500, 4500 if moves else 0)
    assert findings() == []


def test_an_advance_is_owed_until_a_settlement_deducts_it(manager):
    policy = approved(manager)
    kept = Settlement.objects.values("case", "version_id", "engine_version").get()
    Advance.objects.create(
        declaration=policy, number=1, amount=700, appraised=900, approved_by=manager, **kept
    )
    book([policy.pk])
    assert (balance(OWED), findings()) == (-5200, [])
    correct(policy, 30, manager)
    assert (balance(OWED), findings()) == (-5400, [])


def test_a_receipt_is_split_as_its_quote_and_a_refund_adds_up_to_the_cent(office):
    clerk = user_with(STAFF)
    receipt = issue(draft(), clerk)
    net, cost, subsidy = (Decimal(receipt.quote[name]) for name in ("net_premium", "cost", "subsidy"))
    roles = (Role.PREMIUMS, Role.LEVIES, Role.SUBSIDIES, Role.HOLDER_PREMIUMS)
    assert [balance(role) for role in roles] == [-net, net - cost, subsidy, receipt.amount]

    kind, amount = Receipt.Kind.REFUND, Decimal("-33.33")
    refund = issue_receipt(declaration=receipt.declaration, by=clerk, kind=kind, amount=amount)
    assert (balance(Role.HOLDER_PREMIUMS, receipt=refund), findings()) == (amount, [])


def test_a_payment_by_hand_is_booked_on_its_day_and_reversed_today(office):
    clerk = user_with(STAFF)
    receipt = issue(draft(), clerk)
    charge = record_payment(receipt=receipt, amount=receipt.amount, paid_on=SUBSCRIBED, by=clerk)
    undo_payment(charge=charge, reason="Era de otro", by=clerk)

    days = Entry.objects.filter(kind="collection").values_list("booked_on", flat=True)
    assert (list(days), balance(Role.BANK), findings()) == ([timezone.localdate(), SUBSCRIBED], 0, [])


def test_a_returned_debit_takes_the_premium_with_it_until_it_is_undone(office):
    clerk = user_with(STAFF)
    become_creditor()
    receipt = issue(draft(), clerk, "direct_debit")
    debit_all(clerk)
    record_return(charge=receipt.charges.get(), reason="Sin saldo", by=clerk)
    assert ({balance(role) for role in Role}, findings()) == ({0}, [])

    undo_debit_return(charge=receipt.charges.get(), reason="Era otro", by=clerk)
    assert (balance(Role.BANK), balance(Role.PREMIUMS), findings()) == (
        receipt.amount,
        -receipt.net_premium,
        [],
    )
    assert Entry.objects.filter(kind="collection").count() == 1


def test_the_database_refuses_to_change_delete_or_repeat_an_entry(manager):
    approved(manager)
    twin = Entry.objects.get()
    twin.pk = None
    for attempt in (lambda: Entry.objects.update(amount=1), Entry.objects.all().delete, twin.save):
        with pytest.raises(IntegrityError), transaction.atomic():
            attempt()


@pytest.mark.postgres
def test_postgresql_refuses_to_empty_the_journal(office):
    with pytest.raises(IntegrityError), connection.cursor() as cursor:
        cursor.execute("TRUNCATE ledger_entry")


def test_earlier_records_are_booked_once_with_what_was_undone(manager):
    approved(manager)
    cancel_batch(batch=pay(manager), reason="No se envió", by=manager)
    with unprotected(), connection.cursor() as cursor:
        cursor.execute("DELETE FROM ledger_entry")
    assert "falta un asiento: Indemnización aprobada L-000001, de 4.500,00" in findings()[0]

    assert (book_earlier_records(), book_earlier_records()) == (1, 0)
    assert (Entry.objects.count(), balance(OWED), findings()) == (3, -4500, [])


def test_verify_finds_a_changed_document_and_missing_triggers(manager):
    approved(manager)
    pay(manager)
    with unprotected():
        assert "ledger_entry_no_delete" in findings()[0]
    Transfer.objects.update(amount=4000)
    entry, account = findings()
    assert "no coincide con su documento" in entry
    assert "cuenta de indemnizaciones" in account
