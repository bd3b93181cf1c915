"""From counted fruit and bunches to a percentage."""

from fractions import Fraction

import pytest

from tests.support.cases import (
    FRUIT,
    FRUIT_2018,
    GRAPE,
    PERSIMMON,
    case,
    damage,
    on,
    only_damage,
    paid,
    parcel,
    problems,
    settled,
)

fruit_plans = pytest.mark.parametrize("plan", [FRUIT, FRUIT_2018])


def sampled(plan, risk, measure, **fields):
    return case(plan, "1", parcel(damage(risk, on(plan, "08-05"), measure=measure), **fields))


@fruit_plans
def test_split_stones_count_0_10_and_100(plan):
    measure = {"table": "split_stone", "groups": {"A": 50, "B": 20, "C": 30}}
    assert only_damage(sampled(plan, "other_climate", measure)).pct == 32  # 2 + 30


@fruit_plans
@pytest.mark.parametrize(("risk", "crop"), [("frost", "peach"), ("other_climate", "flat_peach")])
def test_split_stones_are_not_valued_for_frost_or_flat_peaches(plan, risk, crop):
    (problem,) = problems(sampled(plan, risk, {"table": "split_stone", "groups": {"C": 1}}, crop=crop))
    assert "split_stone" in problem.message


def industrial_pear(plan, risk, **measure):
    counted = {"table": "industrial_pear", "groups": {"A": 60, "B": 20, "C": 20}} | measure
    return sampled(plan, risk, counted, crop="pear", destination="industry")


@fruit_plans
def test_industrial_pear_counts_the_adjusters_a_then_50_and_100(plan):
    assert only_damage(industrial_pear(plan, "wind")).pct == 30  # 0 + 10 + 20
    assert only_damage(industrial_pear(plan, "wind", group_a_pct=25)).pct == 45  # 15 + 10 + 20


@fruit_plans
def test_industrial_pear_takes_the_hail_increment(plan):
    # 30 × (1 + (60 ÷ 30 − 1.5) × 0.2)
    assert only_damage(industrial_pear(plan, "hail", hit_pct=60)).pct == 33


@pytest.mark.parametrize(
    ("measure", "cause"),
    [
        ({"group_a_pct": 26}, "el grupo A admite hasta el 25"),
        ({"groups": {"D": 1}}, "no tiene grupo D"),
        ({"groups": {"A": 0}}, "ningún fruto"),
    ],
)
def test_a_sample_that_its_table_cannot_value_is_refused(measure, cause):
    (problem,) = problems(industrial_pear(FRUIT, "hail", **measure))
    assert cause in problem.message


@fruit_plans
def test_unthinned_fruit_for_industry_counts_at_80_percent(plan):
    measure = {"table": "unthinned", "groups": {"A": 50, "D": 50}}
    assert only_damage(sampled(plan, "wind", measure, crop="plum", destination="industry")).pct == 40


@pytest.mark.parametrize(
    ("plan", "risk", "fields"),
    [
        *(
            (plan, risk, {"crop": "cider_apple"})
            for plan in (FRUIT, FRUIT_2018)
            for risk in ("hail", "frost", "drought")
        ),
        *((plan, "fruit_set", {"province": 33, "comarca": 1}) for plan in (FRUIT, FRUIT_2018)),
        (PERSIMMON, "fruit_set", {}),
    ],
)
def test_cider_apple_and_fruit_set_have_no_quality_damage_covered_or_not(plan, risk, fields):
    assert only_damage(sampled(plan, risk, {"quantity_pct": 20, "groups": {"D": 10}}, **fields)).pct == 20


def test_uncovered_quality_does_not_help_hail_over_the_floor_of_a_carry():
    losses = damage("hail", "2025-07-01", 15, quality_pct=7), damage("wind", "2025-08-01", 30)
    # Hail is 8 %, too small to carry in module 2: 30 − 20 of 20,000
    assert paid(settled(case(FRUIT, "2", parcel(*losses, crop="cider_apple")))) == {
        ("A", "exceptional"): "2000.00"
    }


def bunch_total(phase, risk, lost, **measure):
    return only_damage(sampled(GRAPE, risk, {"phase": phase, "bunches": [lost], **measure})).pct


@pytest.mark.parametrize(
    ("phase", "risk", "points"),
    [
        ("before-set", "hail", {0: 0, 50: 50, "50.1": 86, 75: 86, "75.1": 100, 100: 100}),
        ("before-set", "rain", {60: 60}),
        (
            "set-to-veraison",
            "hail",
            {10: 10, 15: 20, 25: 41, 35: 61, "37.5": "73.5", 40: 86, 70: 90, 90: 100},
        ),
        ("set-to-veraison", "wind", {40: 40}),
        (
            "after-veraison",
            "hail",
            {5: 5, 6: 8, 10: 16, 11: 19, 20: 46, 21: 50, 29: 82, 30: 86, 85: 91, 90: 100},
        ),
        (
            "after-veraison",
            "rain",
            {5: 5, "5.5": "7.5", 14: 50, 15: 56, 17: 68, 18: 72, 19: 79, 20: 86, 60: 89},
        ),
        ("after-veraison", "wildlife", {20: 30}),
    ],
)
def test_a_bunch_follows_the_table_of_its_phase_and_risk(phase, risk, points):
    assert {lost: bunch_total(phase, risk, lost) for lost in points} == {
        lost: Fraction(total) for lost, total in points.items()
    }


@pytest.mark.parametrize(
    ("berries", "total"), [(99, 50), (100, "52.5"), (119, "52.5"), (120, 55), (150, 55), (151, "57.5")]
)
def test_larger_bunches_raise_ripening_hail(berries, total):
    assert bunch_total("after-veraison", "hail", 21, berries=berries) == Fraction(total)


@pytest.mark.parametrize(
    ("risk", "module"), [("hail", "P"), ("wind", "P"), ("frost", "2"), ("heat", "2"), ("other_climate", "1")]
)
def test_sloe_has_no_damage_in_quality(risk, module):
    loss = damage(risk, "2013-07-05", measure={"quantity_pct": 30, "groups": {"A": 50, "D": 50}})
    assert only_damage(case(PERSIMMON, module, parcel(loss, crop="sloe"))).pct == 30


@pytest.mark.parametrize(("plan", "total"), [(FRUIT, 90), (FRUIT_2018, 90), (PERSIMMON, 80)])
def test_hail_above_70_counts_double_except_in_the_persimmon_plan(plan, total):
    loss = damage("hail", on(plan, "07-05"), measure={"quantity_pct": 80, "groups": {"A": 100}})
    assert only_damage(case(plan, "P", parcel(loss))).pct == total
