"""More than one loss on an installation. It is new, and insured for all its 5,000 €."""

import pytest

from tests.support.cases import FRUIT, PERSIMMON, PLANS, case, net, on, paid, parcel, settled


def damaged(plan, *costs, kind="irrigation_network", age=0, **later):
    losses = [
        {
            "risk": "flood",
            "date": on(plan, f"0{month}-01"),
            "structural": True,
            "rebuilt": True,
            "other_cost": cost,
        }
        for month, cost in enumerate(costs, 3)
    ]
    item = {"id": "I", "kind": kind, "capital": 5000, "replacement_value": 5000, "age_years": age}
    item |= {"damage": losses[0], "later_damages": [loss | later for loss in losses[1:]]}
    return case(plan, "P", parcel(installations=[item]))


@pytest.mark.parametrize("plan", PLANS)
def test_two_losses_add_up_in_one_line(plan):
    assert paid(settled(damaged(plan, 1000, 300))) == {("I", "installation"): "1300.00"}


@pytest.mark.parametrize("plan", PLANS)
def test_each_loss_must_reach_the_minimum_alone(plan):
    # The lesser of 10 % of 5,000 and 300 €
    assert net(damaged(plan, 1000, 299)) == "1000.00"


def test_the_losses_together_stay_within_the_capital():
    assert net(damaged(FRUIT, 4000, 4000)) == "5000.00"


def test_a_second_loss_on_the_anniversary_is_not_covered():
    assert net(damaged(FRUIT, 1000, 400, date="2026-01-24")) == "1400.00"
    assert net(damaged(FRUIT, 1000, 400, date="2026-01-25")) == "1000.00"


@pytest.mark.parametrize(
    ("kind", "oldest"), [("windbreak_plastic", 10), ("windbreak_masonry", 20), ("pergola", 15)]
)
def test_the_persimmon_plan_insures_its_own_kinds_up_to_their_age(kind, oldest):
    assert net(damaged(PERSIMMON, 5000, kind=kind, age=oldest)) == "3000.00"  # 60 % of 5,000
    assert net(damaged(PERSIMMON, 5000, kind=kind, age=oldest + 1)) == "0.00"
