from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.problems import Refused
from policies.underwriting.entry import entry_into_force
from policies.underwriting.instalments import SaecaGuarantee, schedule
from tariffs.rulebook.situation import Situation
from tests.support.cases import rulebook

RECEIVED, PAID = date(2025, 3, 10), date(2025, 3, 14)
DUE = (date(2025, 5, 31), date(2025, 7, 31), date(2025, 9, 30))


def facts(plan, renewal=False):
    return Situation(rulebook(plan), renewal=renewal)


def split(cost, guaranteed, plan="fruit-2018", due=DUE):
    return schedule(
        facts(plan), Decimal(cost), SaecaGuarantee("A1", Decimal(guaranteed), due), subscribed_on=RECEIVED
    )


@pytest.mark.parametrize(
    ("plan", "method", "in_force", "cover"),
    [
        *((plan, "direct_debit", 11, 17) for plan in ("fruit-2024", "grape-2022", "nuts-2021")),
        *((plan, "transfer", 15, 21) for plan in ("fruit-2024", "grape-2022", "nuts-2021", "persimmon-2012")),
        ("fruit-2018", "direct_debit", 15, 21),
        ("fruit-2018", "transfer", 15, 21),
    ],
)
def test_cover_starts_six_whole_days_after_entry_into_force(plan, method, in_force, cover):
    entry = entry_into_force(facts(plan), method, received_on=RECEIVED, paid_on=PAID)
    assert (entry.contracted_on.day, entry.in_force_from.day, entry.cover_from.day) == (
        in_force - 1,
        in_force,
        cover,
    )


@pytest.mark.parametrize("plan", ["fruit-2024", "fruit-2018", "grape-2022", "nuts-2021"])
def test_a_renewal_does_not_wait(plan):
    entry = entry_into_force(facts(plan, renewal=True), "transfer", received_on=RECEIVED, paid_on=PAID)
    assert entry.cover_from == date(2025, 3, 15)


@pytest.mark.parametrize("plan", ["fruit-2024", "fruit-2018", "nuts-2021"])
def test_a_complementary_policy_does_not_wait(plan):
    entry = entry_into_force(facts(plan), "transfer", received_on=RECEIVED, paid_on=PAID, complementary=True)
    assert entry.cover_from == date(2025, 3, 15)


def test_paying_before_the_declaration_brings_nothing_forward():
    entry = entry_into_force(facts("fruit-2024"), "transfer", received_on=RECEIVED, paid_on=date(2025, 3, 1))
    assert entry.in_force_from == date(2025, 3, 11)


def test_only_a_cost_above_the_threshold_is_split():
    assert split("300.01", 1000).first == Decimal("30.01")
    with pytest.raises(Refused, match="superior a 300,00"):
        split("300.00", 1000)


def test_what_the_guarantee_does_not_cover_goes_into_the_first_instalment():
    parts = split(1000, 500)
    assert parts.first == 500
    assert [str(part.amount) for part in parts.later] == ["166.67", "166.67", "166.66"]
    assert parts.later[0].call_guarantee_on == date(2025, 6, 30)


@pytest.mark.parametrize("due", [(), (RECEIVED,), DUE[::-1]])
def test_instalments_fall_due_in_order_after_subscribing(due):
    with pytest.raises(Refused, match="vencimientos"):
        split(1000, 500, due=due)


def test_a_plan_without_instalment_terms_refuses_them():
    with pytest.raises(Refused, match="no admite"):
        split(1000, 500, plan="persimmon-2012")


@given(st.decimals("300.01", 10**7, places=2), st.decimals(1, 10**7, places=2))
def test_instalments_add_up_to_the_cent(cost, guaranteed):
    parts = split(cost, guaranteed)
    deferred = sum(part.amount for part in parts.later)
    assert parts.first + deferred == cost
    assert deferred <= guaranteed
    assert parts.first * 10 >= cost
