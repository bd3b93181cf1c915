from datetime import date

import pytest
from django.urls import reverse
from django.utils import timezone

from claims.mending.annulments import bar_to_reinstating
from claims.models import Cancellation
from claims.payments.balances import balances
from claims.payments.refunds import refunds
from claims.payments.transfers import make_batch
from office.roles import MANAGER, STAFF
from policies.importing import import_declarations
from policies.models import Charge, DebitBatch, Declaration
from policies.services.cancelled_premiums import cash_collected
from policies.signals import money_moved
from tests.support.admin_pages import inputs_of
from tests.support.api import api_as
from tests.support.issuing import become_creditor, debit_all, draft, issue
from tests.support.payments import approved, give_insurer_an_account, pay
from tests.support.records import user_with
from tests.support.sheets import PARCEL, csv_of
from tests.support.ways_out import cancel


@pytest.fixture
def debited(office):
    clerk = user_with(STAFF)
    become_creditor()
    receipt = issue(draft(), clerk, "direct_debit")
    debit_all(clerk)
    return receipt


def test_the_premium_is_refunded_once_its_debit_has_cleared(debited, signed_in):
    done = cancel(debited.declaration)
    assert "aún puede devolver" in refunds()[0].holds[0]
    DebitBatch.objects.update(collection_on=date(2025, 2, 12))
    (refund,) = refunds()
    assert (refund.amount, done.refund.net_premium) == (debited.amount, 0)
    shown = {refund.charge.pk: refund.seal}
    make_batch(shown={}, shown_refunds=shown, execution_on=timezone.localdate(), by=user_with(MANAGER))
    assert (cash_collected(debited.declaration_id), refunds()) == (0, [])
    assert "se canceló" in bar_to_reinstating(Declaration.objects.get())
    for record in (done, done.refund, done.declaration):
        assert signed_in(STAFF).get(record.get_absolute_url()).status_code == 200


def test_a_debit_that_comes_back_takes_the_refund_with_it(debited):
    cancel(debited.declaration)
    debited.charges.update(state=Charge.State.RETURNED)
    assert refunds()[0].holds
    money_moved.send(Declaration, ids=[debited.declaration_id])
    assert refunds() == []


def test_an_unpaid_policy_is_reissued_as_a_draft_with_nothing_left_to_collect(office):
    become_creditor()
    issue(policy := draft(), user_with(STAFF), "direct_debit")
    done = cancel(policy, reissue=True)
    copy = done.replacement
    assert (done.refund, Charge.objects.due().count()) == (None, 0)
    assert (copy.state, copy.contracted_on) == ("draft", policy.contracted_on)
    assert copy.parcels.get().sigpac == policy.parcels.get().sigpac
    assert issue(copy, user_with(STAFF), "direct_debit").amount == policy.receipts.get().amount


def test_the_copy_of_a_loaded_policy_is_put_in_force_by_loading_it(office):
    import_declarations(csv_of(PARCEL, {}), by=None)
    copy = cancel(Declaration.objects.get(), reissue=True).replacement
    import_declarations(csv_of(PARCEL, {"poliza": copy.number}), by=None)
    assert Declaration.objects.in_force().get() == copy


def test_figures_that_changed_are_shown_again_before_confirming(signed_in):
    clerk, manager = signed_in(STAFF), signed_in(MANAGER)
    give_insurer_an_account()
    policy = approved(manager.user)
    pay(manager.user)
    page = reverse("admin:claims_cancellation_request", args=[policy.pk])
    assert "debe reintegrar: 4.500,00" in clerk.get(page).text
    clerk.post(page, {"reason": "Repetida"})
    page = reverse("admin:claims_cancellation_confirm", args=[Cancellation.objects.get().pk])
    refused = manager.post(page, {"seal": "of other figures", "understood": "on"})
    assert "han cambiado" in refused.text
    manager.post(page, inputs_of(refused).values | {"understood": "on"})
    assert balances()[0].amount == -4500


def test_a_request_holds_payments_until_dropped_and_its_asker_cannot_confirm_it(office):
    api = api_as(MANAGER)
    policy = approved(api.user)
    asked = api.post("cancellations/", {"declaration": policy.pk, "reason": "Repetida"}).json()
    preview = api.get(f"cancellations/preview/?declaration={policy.pk}").json()
    path, seal = f"cancellations/{asked['id']}/", {"seal": preview["seal"]}
    assert preview["indemnities_unpaid"] == "4500.00"
    assert "cancelar" in balances()[0].holds[0]
    assert "otra persona" in api.post(f"{path}confirm/", seal).json()["message"]
    assert api_as(STAFF).post(f"{path}confirm/", seal).status_code == 403
    api.post(f"{path}drop/", {"reason": "Era otra"})
    assert not balances()[0].holds
