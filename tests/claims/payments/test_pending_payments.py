"""The glance that the page of pending payments takes must agree with what paying will find."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from claims.models import Settlement
from claims.payments.balances import balances
from claims.payments.pending import pending_payments, summed_up
from office.roles import MANAGER, STAFF
from policies.models import Beneficiary, Declaration, Holder
from tests.support.payments import OTHER_IBAN, approved, change_iban, correct, give_insurer_an_account, pay
from tests.support.records import revise_damage, settled, user_with


def test_the_glance_agrees_with_the_balances_whatever_holds_them(office):
    give_insurer_an_account()
    manager = user_with(MANAGER)
    overpaid = approved(manager)
    pay(manager)
    correct(overpaid, 20, manager)
    _plain, netted, edited, lowered, raised, moved, pledged, void, unbanked = (
        approved(manager) for _ in range(9)
    )
    correct(netted, 30, manager)
    for declaration, pct in ((edited, 20), (lowered, 20), (raised, 30)):
        revise_damage(declaration, pct)
    for declaration in (lowered, raised):
        settled(declaration)
    change_iban(moved.holder, OTHER_IBAN, user_with(STAFF))
    Beneficiary.objects.create(declaration=pledged, name="Caja Rural", nif="12345678Z", iban=OTHER_IBAN)
    Declaration.objects.filter(pk=void.pk).update(state="void")
    Holder.objects.filter(pk=unbanked.holder_id).update(iban="")

    glance = pending_payments()

    assert glance == summed_up(balances())
    assert [(payment.amount, payment.is_held) for payment in glance] == [
        *((-900, False), (4500, False), (5400, False)),
        *((4500, True), (4500, True), (4500, False)),
        *[(4500, True)] * 3,
    ]


def test_balances_that_must_be_worked_out_again_take_no_more_queries_for_being_more(office):
    manager, counts = user_with(MANAGER), []
    for _ in range(2):
        for _ in range(2):
            approved(manager)
        Settlement.objects.update(engine_version=0)
        with CaptureQueriesContext(connection) as queries:
            assert not any(payment.is_held for payment in pending_payments())
        counts.append(len(queries))
    assert counts[0] == counts[1]
