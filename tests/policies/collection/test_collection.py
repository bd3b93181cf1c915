from datetime import date, timedelta
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError
from django.utils import timezone

from claims.settlements.approval import approve
from claims.settlements.drafts import settle_declarations
from common.problems import Refused
from office.roles import AUDITOR, MANAGER
from policies.models import Charge, Debit, DebitBatch, Declaration, Holder, Insurer, Receipt
from policies.services.collection import annul_overdue, collect_receipt, record_payment, record_return
from policies.services.debits import make_debit_batch, ready_debits, seal_and_total, seal_of
from policies.services.issue import preview_issue
from policies.services.receipts import issue_receipt
from policies.signals import receipt_paid, receipt_unpaid
from policies.underwriting.instalments import SaecaGuarantee
from tests.support.issuing import debit_all, draft, issue
from tests.support.races import at_once
from tests.support.records import make_damage, settled, user_with

GUARANTEE = SaecaGuarantee("AV-7", Decimal(200), (date(2025, 6, 30), date(2025, 9, 30)))


def state_of(record):
    record.refresh_from_db()
    return record.state


def extra_receipt(declaration, amount, by):
    kind = Receipt.Kind.REFUND if amount < 0 else Receipt.Kind.ADJUSTMENT
    receipt = issue_receipt(declaration=declaration, by=by, kind=kind, amount=Decimal(amount))
    return collect_receipt(receipt=receipt, by=by)


def test_a_transfer_puts_the_policy_in_force_and_a_loss_in_the_waiting_days_is_not_covered(clerk):
    receipt = issue(policy := draft(), clerk)
    assert (policy.state, policy.cover_from) == ("issued", None)
    record_payment(receipt=receipt, amount=receipt.amount, paid_on=date(2025, 2, 14), by=clerk)
    assert (state_of(policy), state_of(receipt)) == ("in_force", "paid")
    assert [day.day for day in (policy.contracted_on, policy.in_force_from, policy.cover_from)] == [
        14,
        15,
        21,
    ]
    assert policy.history.first().history_user == clerk
    for day in (14, 15, 20, 21):
        make_damage(policy.parcels.get(), 20, on=date(2025, 2, day))
    settlement = settled(policy)
    told = str([settlement.parcels, list(settlement.lines.values())])
    assert (told.count("before_effect"), told.count("in_waiting_days")) == (1, 2)
    assert settlement.net == 3600


def test_a_transfer_must_be_exact_in_time_and_recorded_once(clerk):
    receipt = issue(draft(), clerk)
    last_day = receipt.charges.get().last_payment_on
    with pytest.raises(Refused) as refusal:
        record_payment(
            receipt=receipt,
            amount=receipt.amount - Decimal("0.01"),
            paid_on=last_day + timedelta(1),
            by=clerk,
        )
    assert [problem.field for problem in refusal.value.problems] == ["amount", "paid_on"]
    record_payment(receipt=receipt, amount=receipt.amount, paid_on=last_day, by=clerk)
    with pytest.raises(Refused):
        record_payment(receipt=receipt, amount=receipt.amount, paid_on=last_day, by=clerk)


@pytest.mark.parametrize(
    ("fields", "terms", "reason"),
    [
        ({"contracted_on": date(2025, 12, 1)}, {"seen_cost": Decimal(1)}, "periodo de suscripción"),
        ({}, {"seen_cost": Decimal(1)}, "coste ha cambiado"),
        ({}, {"method": "direct_debit", "mandate": None}, "mandato"),
        ({}, {"guarantee": GUARANTEE, "mandate": None}, "mandato"),
        ({}, {"method": "cash"}, "forma de pago"),
    ],
)
def test_a_refused_issue_stores_nothing(clerk, fields, terms, reason):
    with pytest.raises(Refused, match=reason):
        issue(policy := draft(**fields), clerk, **terms)
    assert (state_of(policy), Receipt.objects.count()) == ("draft", 0)


def test_a_reader_can_neither_issue_nor_collect(clerk):
    reader, receipt = user_with(AUDITOR), issue(draft(), clerk)
    for action in (
        lambda: issue(draft(), reader, seen_cost=receipt.amount),
        lambda: record_payment(receipt=receipt, amount=receipt.amount, paid_on=date(2025, 2, 11), by=reader),
        lambda: debit_all(reader),
        lambda: annul_overdue(ids=[], by=reader),
    ):
        with pytest.raises(PermissionDenied):
            action()


def test_only_what_is_still_unpaid_is_annulled(clerk):
    unpaid, paid, debited = (
        issue(draft(), clerk),
        issue(draft(), clerk),
        issue(draft(), clerk, "direct_debit"),
    )
    record_payment(receipt=paid, amount=paid.amount, paid_on=date(2025, 2, 11), by=clerk)
    assert annul_overdue(ids=Charge.objects.values_list("pk", flat=True), by=clerk) == 1
    assert [state_of(each.declaration) for each in (unpaid, paid, debited)] == [
        "void",
        "in_force",
        "in_force",
    ]


def test_a_debit_goes_to_the_bank_once(clerk):
    receipt = issue(policy := draft(), clerk, "direct_debit")
    assert (policy.state, policy.cover_from) == ("in_force", date(2025, 2, 17))
    batch = debit_all(clerk)
    document = ElementTree.fromstring(batch.file.open().read())
    assert "pain.008.001.08" in document.tag
    assert Decimal(document.findtext(".//{*}InstdAmt")) == receipt.amount == batch.total
    assert document.findtext(".//{*}MndtId") == "M-001"
    assert document.findtext(".//{*}DbtrAcct//{*}IBAN") == policy.holder.iban
    assert document.findtext(".//{*}CdtrSchmeId//{*}Othr/{*}Id") == "ES23ZZZ47690558N"
    with pytest.raises(Refused, match="nada que cobrar"):
        debit_all(clerk)
    with pytest.raises(IntegrityError):
        Debit.objects.create(batch=batch, charge=receipt.charges.get(), iban="ES")


def test_a_batch_needs_a_creditor_identifier(clerk):
    issue(draft(), clerk, "direct_debit")
    Insurer.objects.update(creditor_id="")
    with pytest.raises(Refused, match="acreedor"):
        debit_all(clerk)


def test_a_returned_premium_voids_the_policy_and_its_draft_settlement_goes(clerk):
    receipt = issue(policy := draft(), clerk, "direct_debit")
    make_damage(policy.parcels.get())
    settled(policy)
    debit_all(clerk)
    pending = extra_receipt(policy, 40, clerk)
    record_return(charge=receipt.charges.get(), reason="Sin fondos", by=clerk)
    assert [state_of(each) for each in (policy, receipt, pending)] == ["void", "returned", "cancelled"]
    settle_declarations(ids=[policy.pk])
    assert not policy.settlements.filter(is_live=True).exists()


def test_a_void_policy_warns_of_its_approved_settlement(clerk, signed_in):
    receipt = issue(policy := draft(), clerk, "direct_debit")
    make_damage(policy.parcels.get())
    manager = signed_in(MANAGER)
    debit_all(clerk)
    approve(settlement=(settlement := settled(policy)), by=manager.user)
    record_return(charge=receipt.charges.get(), reason="Sin fondos", by=clerk)
    for record in (policy, settlement):
        assert "La póliza es nula, pero su liquidación" in manager.get(record.get_absolute_url()).text


def test_a_returned_later_instalment_leaves_the_policy_in_force(clerk):
    receipt = issue(policy := draft(), clerk, "direct_debit", guarantee=GUARANTEE)
    assert debit_all(clerk).total == receipt.amount
    second = receipt.charges.get(position=2)
    record_return(charge=second, reason="Sin fondos", by=clerk)
    assert (state_of(policy), state_of(receipt), second.call_guarantee_on) == (
        "in_force",
        "due",
        date(2025, 7, 30),
    )
    record_payment(receipt=receipt, position=2, amount=Decimal(100), paid_on=date(2025, 7, 9), by=clerk)
    assert state_of(receipt) == "paid"


def test_a_refund_lowers_the_coming_instalments_before_anything_is_paid_back(clerk):
    receipt = issue(policy := draft(), clerk, "direct_debit", guarantee=GUARANTEE)
    assert state_of(extra_receipt(policy, -130, clerk).receipt) == "paid"
    assert [charge.amount for charge in receipt.charges.filter(position__gt=1)] == [70, 0]
    rest = extra_receipt(policy, -100, clerk)
    paying_back = {"receipt": rest.receipt, "amount": Decimal(30), "paid_on": date(2025, 2, 1), "by": clerk}
    with pytest.raises(Refused, match="prima no esté cobrada"):
        record_payment(**paying_back)
    assert debit_all(clerk).total == receipt.amount - 200
    record_payment(**paying_back)
    assert state_of(rest.receipt) == "paid"


def test_an_adjustment_is_announced_when_paid_and_when_returned(clerk):
    issue(policy := draft(), clerk, "direct_debit")
    debit_all(clerk)
    charge, heard = extra_receipt(policy, 40, clerk), []

    def listen(signal, receipt, by, **_):
        heard.append((signal, receipt, by))

    receipt_paid.connect(listen)
    receipt_unpaid.connect(listen)
    debit_all(clerk)
    record_return(charge=charge, reason="Cuenta cancelada", by=clerk)
    assert heard == [(receipt_paid, charge.receipt, clerk), (receipt_unpaid, charge.receipt, clerk)]
    assert state_of(policy) == "in_force"


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_two_simultaneous_batches_give_one(clerk):
    issue(draft(), clerk, "direct_debit")
    today = timezone.localdate()
    seal = seal_of(ready_debits(today))
    results = at_once(*[lambda: make_debit_batch(seal=seal, collection_on=today, by=clerk)] * 2)
    assert sorted(type(result).__name__ for result in results) == ["DebitBatch", "Refused"]
    assert DebitBatch.objects.count() == Debit.objects.count() == 1


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_two_policies_of_one_class_issued_at_once_give_one(clerk):
    first = draft()
    second = draft(holder=first.holder)
    cost = preview_issue(declaration=first, by=clerk).quote.holder_pays
    at_once(lambda: issue(first, clerk, seen_cost=cost), lambda: issue(second, clerk, seen_cost=cost))
    assert sorted(Declaration.objects.values_list("state", flat=True)) == ["draft", "issued"]


def test_paying_in_instalments_earns_their_subsidy(clerk):
    preview = preview_issue(declaration=(policy := draft()), by=clerk)

    receipt = issue(policy, clerk, "direct_debit", guarantee=GUARANTEE)

    # One more point of subsidy, on the net premium; each amount is rounded to the cent.
    assert abs(preview.quote.holder_pays - receipt.amount - preview.quote.net_premium / 100) <= Decimal(
        "0.01"
    )


def test_a_query_and_its_records_have_one_seal_which_follows_the_account(clerk, django_assert_num_queries):
    receipt = issue(policy := draft(), clerk, "direct_debit")
    shown = ready_debits(timezone.localdate())
    seal = seal_of(shown)
    with django_assert_num_queries(1):
        assert seal_and_total(shown.all()) == (seal, receipt.amount)
    Holder.objects.filter(pk=policy.holder_id).update(iban="ES7921000813610123456789")
    assert seal_of(shown) == seal != seal_and_total(shown.all())[0]
