"""Clause 28ª: bagging or thinning that the price paid for. It is due on 15 June."""

import pytest

from tests.support.cases import FRUIT, FRUIT_2018, GRAPE, case, damage, net, on, parcel, problems

fruit_plans = pytest.mark.parametrize("plan", [FRUIT, FRUIT_2018])


def with_work(plan, kind, day, pct, *, module="P", risk="hail", crop=None, **work):
    priced = {
        "kind": kind,
        "due_on": on(plan, "06-15"),
        "max_price_with": "0.60",
        "max_price_without": "0.45",
        "cost": 1000,
    }
    hit = parcel(damage(risk, on(plan, day), pct), work=priced | work, **{"crop": crop} if crop else {})
    return case(plan, module, hit)


@fruit_plans
@pytest.mark.parametrize(
    ("work", "expected"),
    [
        ({}, "3150.00"),  # 22.5 % of 40,000 kg at 0.50 − (0.60 − 0.45)
        ({"done": True}, "4500.00"),
        ({"needless": True}, "4500.00"),
    ],
)
def test_an_unthinned_apricot_loses_the_price_difference_unless_thinning_was_needless(plan, work, expected):
    assert net(with_work(plan, "thinning", "06-20", 25, crop="apricot", **work)) == expected


@fruit_plans
@pytest.mark.parametrize(("day", "expected"), [("06-20", "3150.00"), ("06-14", "4500.00")])
def test_an_unbagged_peach_loses_the_price_difference_unless_hail_came_first(plan, day, expected):
    assert net(with_work(plan, "bagging", day, 25)) == expected


@fruit_plans
def test_an_earlier_frost_does_not_excuse_bagging_on_a_farm(plan):
    # 50 − 30 = 20 % of 40,000 kg at 0.35
    assert net(with_work(plan, "bagging", "03-20", 50, module="1", risk="frost")) == "2800.00"


@pytest.mark.parametrize(
    ("day", "pct", "done", "expected"),
    [
        ("06-01", 36, True, "5480.00"),  # over 35 %: 32.4 % of 20,000 − the whole 1,000
        ("06-01", 36, False, "5480.00"),
        ("06-01", 35, True, "5950.00"),  # 31.5 % of 20,000 − 35 % of 1,000
        ("06-01", 35, False, "4725.00"),  # 6,300 × 0.45 ÷ 0.60
        ("07-01", 50, False, "6750.00"),  # 9,000 × 0.45 ÷ 0.60
        ("07-01", 50, True, "9000.00"),
    ],
)
def test_grape_bagging_is_deducted_by_the_size_and_date_of_the_loss(day, pct, done, expected):
    assert net(with_work(GRAPE, "bagging", day, pct, done=done)) == expected


def test_grape_bagging_goes_by_the_loss_in_quantity_alone():
    # 45 % of 20,000 − 30 % of 1,000
    assert net(with_work(GRAPE, "bagging", "06-01", 50, done=True, quantity_pct=30)) == "8700.00"


def test_a_deduction_without_its_figure_is_refused():
    (problem,) = problems(with_work(GRAPE, "bagging", "06-01", 50, cost=None))
    assert problem.message.endswith("necesita el dato cost")


@pytest.mark.parametrize(
    ("size", "done", "expected"),
    [
        # 30 % in quantity is 51 % in all: 45.9 % of 20,000 is 9,180
        ({"pct": 51, "quality_pct": 21}, True, "8880.00"),  # less 30 % of 1,000
        ({"measure": {"phase": "set-to-veraison", "bunches": [30]}}, True, "8880.00"),
        ({"measure": {"phase": "set-to-veraison", "bunches": [30]}}, False, "6885.00"),  # × 0.45 ÷ 0.60
        # 40 % on half the parcel is 20 % in quantity and 43 % in all: 7,740 less 200
        ({"measure": {"phase": "set-to-veraison", "bunches": [40]}, "affected_area_ha": 1}, True, "7540.00"),
    ],
)
def test_grape_bagging_finds_the_loss_in_quantity_in_the_damage_itself(size, done, expected):
    data = with_work(GRAPE, "bagging", "06-01", None, done=done)
    data["parcels"][0]["damages"][0] |= size
    assert net(data) == expected
