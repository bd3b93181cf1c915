import pytest
from django.urls import reverse

from claims.fieldwork.appraisals import delete_appraised
from claims.importing import import_appraisals
from claims.mending.repeated_claims import discard_claim
from claims.models import Doubt
from claims.notices.moves import withdraw_claim
from claims.payments.balances import balances
from claims.payments.transfers import record_recovery
from claims.settlements.approval import approve
from common.problems import Refused
from office.roles import ADJUSTER, AUDITOR, MANAGER, STAFF
from policies.importing import import_declarations
from policies.models import Declaration
from policies.services.collection import record_unpaid
from tests.support.api import api_as
from tests.support.field import assigned_claim, file_acta
from tests.support.issuing import become_creditor, draft, issue
from tests.support.payments import approved, give_insurer_an_account, pay
from tests.support.records import hailed_declaration, make_declaration, make_parcel, settled, user_with
from tests.support.sheets import DAMAGE, PARCEL, csv_of

WHY = {"reason": "Número mal escrito"}


@pytest.fixture
def committing(django_capture_on_commit_callbacks):
    return lambda: django_capture_on_commit_callbacks(execute=True)


def page_of(move, policy):
    return reverse(f"admin:claims_doubt_{move}", args=[policy.pk])


def doubted():
    return sorted(Doubt.objects.open().values_list("declaration__number", flat=True))


def test_annulling_the_copy_closes_both_doubts_and_can_be_taken_back(signed_in, committing):
    clerk = signed_in(STAFF)
    for number in ("A-1", "A-01"):
        import_declarations(csv_of(PARCEL, {"poliza": number}), by=None)
        import_appraisals(csv_of(DAMAGE, {"poliza": number}), by=None)
    policy, copy = Declaration.objects.order_by("pk")
    kept, withdrawn = settled(policy), settled(copy)
    assert page_of("annul", copy) in clerk.get(policy.doubts.get().get_absolute_url()).text
    assert page_of("annul", copy) in clerk.get(copy.get_absolute_url()).text

    with committing():
        clerk.post(page_of("annul", copy), WHY)

    withdrawn.refresh_from_db()
    assert (doubted(), withdrawn.is_live) == ([], False)
    shown = signed_in(AUDITOR).get(copy.get_absolute_url()).text
    assert WHY["reason"] in shown
    assert clerk.user.username in shown
    with pytest.raises(Refused, match="es nula"):
        import_appraisals(csv_of(DAMAGE, {"poliza": "A-01"}), by=None)
    approve(settlement=kept, by=user_with(MANAGER))

    with committing():
        clerk.post(page_of("reinstate", copy), {"reason": "Era otra finca"})

    assert copy.settlements.get(is_live=True).net == 4500
    assert doubted() == ["A-01", "A-1"]


def test_a_copy_with_no_claim_closes_the_others_doubt_too(office, committing):
    policy = hailed_declaration()
    make_parcel(copy := make_declaration(holder=policy.holder))
    settled(policy)
    assert doubted() == [policy.number]
    assert api_as(MANAGER).post(f"declarations/{copy.pk}/annul/", WHY).status_code == 403
    with committing():
        assert api_as(STAFF).post(f"declarations/{copy.pk}/annul/", WHY).json()["state"] == "void"
    assert doubted() == []
    assert api_as(STAFF).post(f"declarations/{copy.pk}/reinstate/", WHY).json()["state"] == "in_force"


@pytest.mark.parametrize(("paid", "balance"), [(False, 0), (True, -4500)])
def test_approved_money_is_corrected_to_zero_before_annulling(signed_in, paid, balance):
    api, manager = api_as(STAFF), user_with(MANAGER)
    copy, path = approved(manager), "declarations/{}/annul/"
    give_insurer_an_account()
    if paid:
        pay(manager)
    assert "4.500,00" in api.post(path.format(copy.pk), WHY).json()["message"]
    discard_claim(claim=copy.claims.get(), by=api.user, **WHY)
    assert api.post(path.format(copy.pk), WHY).status_code == 422
    approve(settlement=copy.settlements.get(is_live=True), by=manager)

    assert api.post(path.format(copy.pk), WHY).json()["state"] == "void"

    assert "debe reclamarse" not in signed_in(STAFF).get(copy.get_absolute_url()).text
    (left,) = balances()
    assert left.amount == balance
    if paid:
        record_recovery(declaration=copy, seal=left.seal, by=manager)
    else:
        assert pay(manager) is None
    assert not balances()


def test_an_issued_policy_is_neither_annulled_nor_brought_back_from_non_payment(signed_in):
    api, policy = api_as(STAFF), draft()
    become_creditor()
    receipt = issue(policy, api.user, "direct_debit")
    assert "recibo de prima" in api.post(f"declarations/{policy.pk}/annul/", WHY).json()["message"]
    record_unpaid(charge=receipt.charges.get(), reason="Sin fondos", by=api.user)
    assert "por impago" in api.post(f"declarations/{policy.pk}/reinstate/", WHY).json()["message"]
    assert page_of("reinstate", policy) not in signed_in(STAFF).get(policy.get_absolute_url()).text


def test_an_approved_copy_with_a_signed_acta_can_still_be_annulled(office):
    api, manager, copy = api_as(STAFF), user_with(MANAGER), make_declaration()
    file_acta(claim := assigned_claim(user_with(ADJUSTER), make_parcel(copy)))
    assert approve(settlement=settled(copy), by=manager).net > 0
    delete_appraised(claim.damages.get(), by=api.user)
    withdraw_claim(claim=claim, by=api.user, **WHY)
    approve(settlement=settled(copy), by=manager)
    assert api.post(f"declarations/{copy.pk}/annul/", WHY).json()["state"] == "void"
    assert [balance.amount for balance in balances()] == [0]


def test_a_receipt_that_is_still_to_collect_stops_the_annulment(office):
    api, policy = api_as(STAFF), draft()
    become_creditor()
    issue(policy, api.user, "direct_debit")
    policy.receipts.update(kind="complementary")
    assert "su pago o su impago" in api.post(f"declarations/{policy.pk}/annul/", WHY).json()["message"]
