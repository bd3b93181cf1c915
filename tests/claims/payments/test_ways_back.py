"""An approved policy is owed 4,500 €, and each point of its damage is worth 180 €."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from claims.models import ApprovalLimit, PaymentBatch, Settlement, Transfer
from claims.payments.accounts import awaiting_confirmation, confirm_account
from claims.payments.balances import balances, debts
from claims.payments.manual_holds import hold_payments
from claims.payments.pending import pending_payments, summed_up
from claims.payments.recoveries import cancel_recovery, record_recovery, write_off
from claims.payments.refunds import refunds
from claims.payments.returns import cancel_batch, restore_batch, return_transfer, undo_return
from claims.payments.transfers import make_batch
from common.problems import Refused
from office.roles import MANAGER, STAFF
from policies.models import Charge, Declaration, Receipt
from policies.services.collection import collect_receipt, record_payment
from policies.services.receipts import issue_receipt
from tests.support.admin_pages import inputs_of, url_of
from tests.support.api import Api
from tests.support.desks import PREPARE, ok
from tests.support.issuing import SUBSCRIBED, draft, issue
from tests.support.payments import (
    OTHER_IBAN,
    approved,
    change_iban,
    correct,
    give_insurer_an_account,
    pay,
    texts,
)
from tests.support.races import at_once
from tests.support.records import client_for, make_holder, user_with


@pytest.fixture
def manager(office):
    give_insurer_an_account()
    return user_with(MANAGER)


@pytest.fixture
def paid(manager):
    approved(manager)
    return pay(manager).transfers.get()


def owed():
    assert pending_payments() == summed_up(balances())
    return [balance.amount for balance in balances()]


def holds():
    return " ".join(hold for balance in balances() for hold in balance.holds)


def recover(by, service=record_recovery, **details):
    (debt,) = debts()
    return service(declaration=debt.declaration, seal=debt.seal, by=by, **details)


def change(declaration, **fields):
    declaration = Declaration.objects.get(pk=declaration.pk)
    for name, value in fields.items():
        setattr(declaration, name, value)
    declaration.save()


def test_a_cancelled_batch_is_due_again_and_its_file_is_withheld(manager, paid):
    api, address = Api(manager), f"payment-batches/{paid.batch_id}/"
    assert api.post(f"{address}cancel/", {"reason": " "}).status_code == 400
    assert Api(user_with(STAFF)).post(f"{address}cancel/", {"reason": "No se envió"}).status_code == 403
    answer = api.post(f"{address}cancel/", {"reason": "No se envió"})
    assert (answer.status_code, answer.json()["state"]) == (200, "cancelled")
    assert ok(api.get(f"transfers/{paid.pk}/"))["state"] == "cancelled"
    assert api.get(f"{address}file/").status_code == 422
    assert api.post(f"{address}cancel/", {"reason": "Otra vez"}).status_code == 422
    assert (owed(), Settlement.objects.get().state) == ([4500], "approved")
    assert pay(manager).total == 4500


def test_the_page_cancels_only_once_its_effects_are_ticked(paid):
    manager, address = client_for(MANAGER), url_of(paid.batch, "cancel")
    assert "volverá a estar pendiente" in manager.post(address, {"reason": "No se envió"}).text
    assert owed() == []
    page = manager.post(address, {"reason": "No se envió", "understood": "on"}, follow=True)
    assert (owed(), url_of(paid.batch, "file") in page.text) == ([4500], False)
    assert manager.get(url_of(paid.batch, "file")).status_code == 302


def test_a_cancelled_batch_that_the_bank_paid_leaves_the_second_payment_to_recover(manager, paid):
    cancel_batch(batch=paid.batch, reason="No se envió", by=manager)
    pay(manager)
    restore_batch(batch=paid.batch, reason="Consta en el extracto", by=manager)
    assert owed() == [-4500]


def test_a_transfer_returned_before_its_batch_was_cancelled_stays_returned_on_restoring(manager, paid):
    return_transfer(transfer=paid, reason="Devuelta", by=manager)
    cancel_batch(batch=paid.batch, reason="Rechazada entera", by=manager)
    assert owed() == [4500]
    restore_batch(batch=paid.batch, reason="Sí se ejecutó", by=manager)
    assert (owed(), Transfer.objects.get().state) == ([4500], "returned")


@pytest.mark.parametrize(("reissued", "left"), [(False, []), (True, [-4500])])
def test_a_return_recorded_by_mistake_is_undone(manager, paid, reissued, left):
    return_transfer(transfer=paid, reason="Era otra", by=manager)
    if reissued:
        pay(manager)
    ok(Api(manager).post(f"transfers/{paid.pk}/undo-return/", {"reason": "No era esta"}))
    assert (owed(), Settlement.objects.get().state) == (left, "paid")


@pytest.mark.parametrize("cause", [{"reason": "Cerrada", "code": "AC04"}, {"reason": "Dice el banco: ac04"}])
@pytest.mark.parametrize("way", ["confirmed", "changed", "undone"])
def test_a_closed_account_is_held_until_it_is_confirmed_or_changed(manager, paid, cause, way):
    holder = paid.holder
    return_transfer(transfer=paid, by=manager, **cause)
    assert "AC04: cuenta cancelada" in holds()
    assert [account.payee for account in awaiting_confirmation()] == [holder]
    if way == "undone":
        undo_return(transfer=paid, reason="No era esta", by=manager)
    else:
        if way == "changed":
            change_iban(holder, OTHER_IBAN, user_with(STAFF))
        confirm_account(payee=holder, iban=holder.iban, by=manager)
    assert (holds(), awaiting_confirmation()) == ("", [])


def test_an_account_can_be_refused_and_confirmed_twice(manager, paid):
    for _round in range(2):
        return_transfer(transfer=paid, reason="Bloqueada", code="AC06", by=manager)
        confirm_account(payee=paid.holder, iban=paid.iban, by=manager)
        paid = pay(manager).transfers.get()
    assert owed() == []


def test_a_return_for_another_reason_holds_nothing(manager, paid):
    return_transfer(transfer=paid, reason="Sin motivo", code="MS03", by=manager)
    assert (owed(), holds()) == ([4500], "")


def test_a_recovery_comes_in_parts_and_the_rest_is_written_off(manager, paid):
    correction, yesterday = correct(paid.declaration, 20, manager), timezone.localdate() - timedelta(1)
    part = recover(manager, amount=Decimal("400.50"), received_on=yesterday, bank_reference="N-77")
    correction.refresh_from_db()
    assert (part.moved_on, owed(), correction.state) == (yesterday, [Decimal("-499.50")], "approved")
    lost = recover(manager, write_off, reason="Insolvente")
    correction.refresh_from_db()
    assert (owed(), correction.state) == ([], "paid")
    cancel_recovery(transfer=lost, reason="Sí paga", by=manager)
    cancel_recovery(transfer=part, reason="Era de otro", by=manager)
    assert owed() == [-900]


@pytest.mark.parametrize(
    "details",
    [{"amount": Decimal(amount)} for amount in ("0", "-5", "900.01", "1.005")]
    + [{"received_on": timezone.localdate() + timedelta(2)}, {"bank_reference": "X" * 36}],
)
def test_a_recovery_that_cannot_be_is_refused_at_its_field(manager, paid, details):
    correct(paid.declaration, 20, manager)
    with pytest.raises(Refused) as refusal:
        recover(manager, **details)
    assert ([problem.field for problem in refusal.value.problems], owed()) == (list(details), [-900])


def test_a_debt_above_the_managers_limit_cannot_be_written_off_in_parts(manager, paid):
    correct(paid.declaration, 20, manager)
    ApprovalLimit.objects.create(user=manager, amount=500)
    with pytest.raises(Refused, match="límite"):
        recover(manager, write_off, amount=Decimal(100), reason="Poco a poco")


def test_what_was_written_off_is_not_paid_a_second_time(manager, paid):
    correct(paid.declaration, 20, manager)
    lost = recover(manager, write_off, reason="Insolvente")
    correct(paid.declaration, 30, manager)
    assert "por perdido" in holds()
    cancel_recovery(transfer=lost, reason="Se compensa", by=manager)
    assert pay(manager).total == 900


def test_what_a_void_policy_was_paid_is_a_recovery_and_is_owed_again_in_force(manager, paid):
    change(paid.declaration, state="void")
    api = Api(manager)
    (debt,) = ok(api.get("payment-batches/recoverable/"))["results"]
    assert (debt["amount"], debt) == ("-4500.00", *ok(api.get("payment-batches/payable/"))["results"])
    ok(api.post("transfers/recover/", {"declaration": debt["declaration"], "seal": debt["seal"]}))
    assert owed() == []
    change(paid.declaration, state="in_force")
    assert pay(manager).total == 4500
    assert owed() == []


def test_a_moved_policy_is_owed_to_its_new_holder_and_by_its_former_one(manager, paid):
    heir = make_holder(iban=OTHER_IBAN)
    change(paid.declaration, holder=heir)
    assert [(it.holder, it.amount) for it in balances()] == [(heir, 4500), (paid.holder, -4500)]
    assert "sin confirmar" in holds()
    confirm_account(payee=heir, iban=OTHER_IBAN, by=manager)
    assert pay(manager).transfers.get().iban == OTHER_IBAN
    assert recover(manager).holder == paid.holder
    assert owed() == []


def test_the_manager_unticks_one_payment_and_holds_another(manager):
    chosen, unticked, held = (approved(manager) for _ in range(3))
    client = client_for(MANAGER)
    client.post(reverse("admin:claims_paymentbatch_hold", args=[held.pk]), {"reason": "Embargo"})
    page = client.get(reverse(PREPARE))
    assert "Retenido: «Embargo»." in page.text
    form = inputs_of(page).values
    del form[f"pay_{unticked.pk}"]
    client.post(reverse(PREPARE), form)
    assert Transfer.objects.get().declaration == chosen
    ok_release = Api(manager).post("payment-batches/release/", {"declaration": held.pk, "reason": "Alzado"})
    assert (ok_release.status_code, owed(), holds()) == (204, [4500, 4500], "")


def test_a_filter_narrows_what_the_batch_pays(manager):
    approved(manager)
    wanted, client = approved(manager, holder=make_holder(name="Cooperativa del Cinca")), client_for(MANAGER)
    client.post(reverse(PREPARE), inputs_of(client.get(reverse(PREPARE), {"q": "cinca"})).values)
    assert Transfer.objects.get().declaration == wanted


@pytest.fixture
def refund(manager):
    clerk = user_with(STAFF)
    premium = issue(policy := draft(), clerk)
    record_payment(receipt=premium, amount=premium.amount, paid_on=SUBSCRIBED, by=clerk)
    receipt = issue_receipt(declaration=policy, by=clerk, kind=Receipt.Kind.REFUND, amount=Decimal(-120))
    return collect_receipt(receipt=receipt, by=clerk)


def pay_refunds(by):
    shown = {it.charge.pk: it.seal for it in refunds() if it.goes_in_a_batch}
    return make_batch(shown={}, shown_refunds=shown, execution_on=timezone.localdate(), by=by)


def test_a_refund_goes_by_batch_and_comes_back_with_it(manager, refund):
    batch = pay_refunds(manager)
    assert texts(batch.file.open().read(), "InstdAmt") == ["120.00"]
    assert (Charge.objects.get(pk=refund.pk).receipt.state, refunds(), owed()) == ("paid", [], [])
    cancel_batch(batch=batch, reason="No se envió", by=manager)
    assert [(it.amount, it.charge.receipt.state) for it in refunds()] == [(120, "due")]
    pay_refunds(manager)
    with pytest.raises(Refused, match="Anule antes"):
        restore_batch(batch=batch, reason="Sí se envió", by=manager)


def test_a_hold_keeps_a_refund_out_of_the_batch(manager, refund):
    seal = refunds()[0].seal
    hold_payments(declaration=refund.receipt.declaration, reason="Embargo", by=manager)
    with pytest.raises(Refused, match="han cambiado"):
        make_batch(shown={}, shown_refunds={refund.pk: seal}, execution_on=timezone.localdate(), by=manager)


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_two_simultaneous_cancels_give_one(manager, paid):
    def cancel():
        return cancel_batch(batch=paid.batch, reason="No se envió", by=manager)

    assert sorted(type(result).__name__ for result in at_once(cancel, cancel)) == ["PaymentBatch", "Refused"]
    assert (owed(), PaymentBatch.objects.get().state) == ([4500], "cancelled")
    assert paid.declaration.events.filter(kind="payment_cancelled").count() == 1


def test_an_account_outside_sepa_is_held_and_the_rest_are_paid(manager):
    approved(manager, holder=make_holder(iban="TR330006100519786457841326"))
    approved(manager)
    assert pay(manager).total == 4500
    assert (owed(), "zona SEPA" in holds()) == ([4500], True)


def test_a_closed_account_is_confirmed_again_by_the_api(manager, paid):
    return_transfer(transfer=paid, reason="Cancelada", code="AC04", by=manager)
    api = Api(manager)
    (account,) = api.get("account-confirmations/awaited/").json()["results"]
    checked = {name: account[name] for name in ("payee_kind", "payee", "iban")}
    assert api.post("account-confirmations/confirm/", checked | {"iban": OTHER_IBAN}).status_code == 422
    assert "AC04" in holds()
    assert api.post("account-confirmations/confirm/", checked).status_code == 201
    assert pay(manager).total == 4500
