"""Fruit Annex VII.1.4: before fruit set or thinning ends, the crop is no larger than its ceiling."""

import pytest

from tests.support.cases import FRUIT, FRUIT_2018, case, damage, net, on, paid, parcel, rules, settled

pytestmark = pytest.mark.parametrize("plan", [FRUIT, FRUIT_2018])


def limited(plan, *damages, **fields):
    """40 t expected, and 25 t both insured and allowed: 12,500 €."""
    stages = {"fruit_size": on(plan, "04-20")}
    usual = {"insured_kg": 25000, "ceiling_kg": 25000, "expected_kg": 40000, "stages": stages}
    return case(plan, "P", parcel(*damages, **usual | fields))


def hail(plan, day, pct):
    return damage("hail", on(plan, day), pct)


def test_an_early_loss_is_measured_from_the_ceiling(plan):
    answer = settled(limited(plan, hail(plan, "04-20", 50)))
    # 20 t are left of 25 t: 20 %. 20 × 0.9 = 18 % of 12,500
    assert str(answer.net) == "2250.00"
    assert (answer.parcels[0].expected, answer.parcels[0].final) == (25000, 20000)


def test_a_loss_the_day_after_fruit_set_is_measured_from_the_expected_crop(plan):
    # 50 × 0.9 = 45 % of 12,500
    assert net(limited(plan, hail(plan, "04-21", 50))) == "5625.00"


def test_a_later_thinning_keeps_a_loss_early(plan):
    stages = {"fruit_size": on(plan, "04-20"), "thinning": on(plan, "05-10")}
    assert net(limited(plan, hail(plan, "05-10", 50), stages=stages)) == "2250.00"


def test_a_total_early_loss_is_still_total(plan):
    # 100 × 0.9 = 90 % of 12,500
    assert net(limited(plan, hail(plan, "04-01", 100), hail(plan, "07-01", 0))) == "11250.00"


def test_a_later_loss_keeps_its_kilos(plan):
    answer = settled(limited(plan, damage("frost", on(plan, "03-20"), 50), hail(plan, "07-01", 25)))
    # Frost is 20 %, under its minimum of 30. Hail took 10 t, 40 % of 25 t: 36 % of 12,500
    assert paid(answer) == {("A", "hail"): "4500.00"}


def test_a_crop_left_above_the_ceiling_has_no_early_loss_and_keeps_its_kilos(plan):
    data = limited(
        plan, damage("frost", on(plan, "03-20"), 10), hail(plan, "07-01", 45), complementary_kg=11000
    )
    answer = settled(data | {"complementary_from": on(plan, "05-01")})
    # Frost left 36 t, all insured. Hail took 18 t of them: 18,000 × 0.50 × 0.9
    assert paid(answer) == {("A", "hail"): "8100.00"}
    assert [report.pct for report in answer.parcels[0].damages] == [0, 50]


def test_a_crop_within_its_ceiling_is_left_alone(plan):
    assert net(limited(plan, hail(plan, "04-01", 50), ceiling_kg=40000)) == "5625.00"


def test_a_restated_damage_that_is_not_covered_still_ends_with_its_reason(plan):
    answer = settled(limited(plan, hail(plan, "04-01", 50), damage("drought", on(plan, "07-01"), 10)))
    assert rules(answer.parcels[0].damages[1]) == ["restated", "risk_not_covered"]
