from decimal import Decimal

import pytest
from django.urls import reverse

from claims.models import Advance, ApprovalLimit, Claim
from claims.payments.balances import balances
from claims.settlements.advance_ceiling import advance_ceiling
from claims.settlements.advance_verification import verify_advances
from claims.settlements.advances import approve_advance
from claims.settlements.approval import approve
from common.problems import Refused
from office.roles import MANAGER, STAFF
from tests.support.api import api_as
from tests.support.payments import approved, give_insurer_an_account, pay
from tests.support.records import hailed_declaration, make_damage, revise_damage, settled, user_with
from tests.support.ways_out import await_frost, hail_behind_frost


@pytest.fixture
def manager(office):
    give_insurer_an_account()
    return user_with(MANAGER)


def advance(policy, amount, by):
    return approve_advance(declaration=policy, amount=Decimal(amount), by=by)


def close_frost(policy):
    policy.claims.filter(risk="frost").update(state=Claim.State.WITHDRAWN)


def test_hail_is_paid_while_frost_waits_and_is_then_deducted(manager, signed_in):
    policy, client = hail_behind_frost(), signed_in(MANAGER)
    page = reverse("admin:claims_advance_approve", args=[policy.pk])
    for record in (settled(policy), policy):
        assert page in client.get(record.get_absolute_url()).text
    assert "9.000,00" in client.get(page).text
    assert "A-000001" in client.post(page, {"amount": "9000"}, follow=True).text
    assert pay(manager).total == 9000

    close_frost(policy)
    revise_damage(policy, 60)
    chosen = {"action": "approve_selected", "_selected_action": settled(policy).pk}
    assert "1.800,00" in client.post(reverse("admin:claims_settlement_changelist"), chosen).text
    final = approve(settlement=settled(policy), by=manager)

    assert "−9.000,00" in client.get(final.get_absolute_url()).text
    assert api_as(STAFF).get(f"settlements/{final.pk}/").json()["left_to_pay"] == "1800.00"
    assert pay(manager).total == 1800


def test_a_waiting_claims_own_damage_and_farm_lines_are_not_advanced(manager):
    policy = hail_behind_frost()
    make_damage(policy.parcels.get(), 40, "frost", policy.claims.get(risk="frost").occurred_on)
    policy.claims.filter(risk="frost").update(state=Claim.State.DISPUTED)
    assert advance_ceiling(policy).appraised == 9000
    await_frost(by_farm := hailed_declaration(80, module="1", options={"farm_deductible": "flat-30"}))
    assert advance_ceiling(by_farm).amount == 0


@pytest.mark.parametrize("amount", ["0", "-1", "9000.01", "1.005", "NaN"])
def test_an_amount_outside_the_ceiling_is_refused(manager, amount):
    with pytest.raises(Refused, match="como mucho"):
        advance(hail_behind_frost(), amount, manager)


def test_the_limit_cannot_be_dodged_by_parts(manager):
    ApprovalLimit.objects.create(user=manager, amount=5000)
    advance(policy := hail_behind_frost(), 4000, manager)
    with pytest.raises(Refused, match="límite"):
        advance(policy, 4000, manager)


def test_a_ceiling_that_has_dropped_holds_the_payment(manager):
    advance(policy := hail_behind_frost(), 9000, manager)
    revise_damage(policy, 25)
    assert "ya no alcanza" in balances()[0].holds[0]


def test_a_paid_advance_that_is_withdrawn_is_to_be_recovered(manager):
    api, policy = api_as(MANAGER), hail_behind_frost()
    asked = {"declaration": policy.pk, "amount": "9000.00"}
    assert api.get(f"advances/ceiling/?declaration={policy.pk}").json()["amount"] == "9000.00"
    assert api_as(STAFF).post("advances/", asked).status_code == 403
    path = f"advances/{api.post('advances/', asked).json()['id']}/withdraw/"
    pay(manager)
    assert [api.post(path, {"reason": "Error"}).status_code for _ in range(2)] == [200, 422]
    assert balances()[0].amount == -9000


def test_an_advance_is_deducted_even_where_the_net_ends_as_it_was(manager):
    policy = approved(manager)
    pay(manager)
    await_frost(policy)
    revise_damage(policy, 50)
    assert advance_ceiling(policy).amount == 4500
    advance(policy, 4500, manager)
    pay(manager)
    revise_damage(policy, 25)
    close_frost(policy)
    approve(settlement=settled(policy), by=manager)
    assert balances()[0].amount == -4500


def test_verification_finds_an_altered_advance(manager):
    advance(hail_behind_frost(), 100, manager)
    assert not list(verify_advances())
    Advance.objects.update(appraised=Decimal(9500))
    assert len(list(verify_advances())) == 1
