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


def with_complementary(plan, *damages, since="03-01"):
    """10 t more: a ceiling of 35 t, and 17,500 €."""
    return limited(plan, *damages, complementary_kg=10000) | {"complementary_from": on(plan, since)}


def test_complementary_kilos_raise_the_ceiling_only_for_a_damage_that_they_cover(plan):
    # 15 t of 35 t, at 0.50 and 90 %; or 5 t of 25 t
    assert net(with_complementary(plan, hail(plan, "04-01", 50))) == "6750.00"
    assert net(with_complementary(plan, hail(plan, "04-01", 50), since="04-02")) == "2250.00"


def test_hail_under_the_complementary_does_not_raise_the_ceiling_of_a_frost(plan):
    answer = settled(
        with_complementary(plan, damage("frost", on(plan, "03-20"), 60), hail(plan, "04-01", 15))
    )
    # 10 t are left: 60 % of 25 t, four fifths of it frost; 5/7 of 35 t, a fifth of it hail
    assert [report.pct * 7 for report in answer.parcels[0].damages] == [48 * 7, 100]
    # 18 % of 12,500 at 80 %; and 2,500 × 0.9
    assert paid(answer) == {("A", "frost"): "1800.00", ("A", "hail"): "2250.00"}
    assert answer.parcels[0].final == 10000


def test_fruit_set_is_early_with_no_date_on_record_and_so_is_what_came_before_it(plan):
    def farm(*damages):
        return case(plan, "2", parcel(*damages, insured_kg=25000, ceiling_kg=25000, expected_kg=40000))

    # 10 t are left of 25 t: 60 − 30 of 12,500
    assert net(farm(damage("fruit_set", on(plan, "04-01"), 75))) == "3750.00"
    both = damage("frost", on(plan, "03-20"), 50), damage("fruit_set", on(plan, "04-01"), 25)
    assert net(farm(*both)) == "3750.00"
