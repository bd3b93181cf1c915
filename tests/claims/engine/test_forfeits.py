"""Late notice, exclusions, a refused inspection and poor husbandry."""

import pytest

from tests.support.cases import (
    FRUIT,
    FRUIT_2018,
    GRAPE,
    NUTS,
    PERSIMMON,
    PLANS,
    case,
    damage,
    net,
    on,
    only_damage,
    parcel,
    problems,
    rules,
    settled,
)

FRUIT_PLANS = (FRUIT, FRUIT_2018)
# Hail of 25 % in module P: 25 × 0.9 of 20,000, or 25 − 10 in the persimmon plan.
HAIL_PAYS = dict.fromkeys(PLANS, "4500.00") | {PERSIMMON: "3000.00"}
# A loss of 50 % in module 1: 50 − 30 of 20,000, or 50 − 20 in grape and persimmon.
FARM_PAYS = dict.fromkeys(PLANS, "4000.00") | {GRAPE: "6000.00", PERSIMMON: "6000.00"}


def one_loss(plan, module, risk, pct, day="07-05", **fields):
    return case(plan, module, parcel(damage(risk, on(plan, day), pct, **fields)))


@pytest.mark.parametrize("plan", PLANS)
def test_other_climate_is_lost_when_notice_takes_over_ten_days(plan):
    in_time = one_loss(plan, "1", "other_climate", 50, notified_on=on(plan, "07-15"))
    late = one_loss(plan, "1", "other_climate", 50, notified_on=on(plan, "07-16"))
    assert (net(in_time), net(late)) == (FARM_PAYS[plan], "0.00")
    assert rules(only_damage(late)) == ["notice_forfeits"]


def test_heat_settled_as_other_climate_has_its_ten_days():
    assert net(one_loss(FRUIT, "1", "heat", 50, notified_on="2025-07-16")) == "0.00"


@pytest.mark.parametrize("crop", ["almond", "hazelnut"])
def test_almond_and_hazelnut_keep_other_climate_however_late_the_notice(crop):
    loss = damage("other_climate", "2022-03-05", 50, notified_on="2022-06-01")
    # 70 % of 20,000 − 10,000 − 60
    assert net(case(NUTS, "2", parcel(loss, crop=crop), options={"guaranteed_pct": 70})) == "3940.00"


@pytest.mark.parametrize("plan", PLANS)
def test_hail_notified_after_seven_days_is_flagged_and_paid(plan):
    late = one_loss(plan, "P", "hail", 25, notified_on=on(plan, "07-13"))
    assert (net(late), rules(only_damage(late))) == (HAIL_PAYS[plan], ["notice_late"])
    assert rules(only_damage(one_loss(plan, "P", "hail", 25, notified_on=on(plan, "07-12")))) == []


def fruit_set(plan, notified, **fields):
    return case(
        plan,
        "1",
        parcel(damage("fruit_set", on(plan, "03-20"), 50, notified_on=on(plan, notified)), **fields),
    )


@pytest.mark.parametrize("plan", FRUIT_PLANS)
@pytest.mark.parametrize(
    ("crop", "group", "province", "comarca", "last_day", "too_late"),
    [
        ("apricot", 1, 30, 4, "04-10", "04-11"),
        ("apricot", 1, 30, 1, "04-25", "04-26"),
        ("apricot", 1, 46, 8, "04-10", "04-11"),
        ("apricot", 1, 46, 13, "04-25", "04-26"),
        ("apricot", 2, 41, 2, "04-25", "04-26"),
        ("plum", 1, 6, 2, "05-01", "05-02"),
        ("plum", 1, 25, 9, "05-10", "05-11"),
        ("apple", 1, 30, 1, "05-15", "05-16"),
        ("pear", 1, 25, 9, "05-25", "05-26"),
        ("peach", 1, 41, 2, "04-10", "04-11"),
        ("nectarine", 2, 41, 2, "04-25", "04-26"),
        ("peach", 1, 6, 2, "05-01", "05-02"),
        ("peach", 1, 25, 9, "05-10", "05-11"),
    ],
)
def test_fruit_set_must_be_notified_by_the_date_of_its_crop_and_region(
    plan, crop, group, province, comarca, last_day, too_late
):
    where = {"crop": crop, "variety_group": group, "province": province, "comarca": comarca}
    assert net(fruit_set(plan, last_day, **where)) == FARM_PAYS[plan]
    assert net(fruit_set(plan, too_late, **where)) == "0.00"


@pytest.mark.parametrize("plan", FRUIT_PLANS)
def test_fruit_set_must_be_notified_within_fifteen_days_of_its_cover_ending(plan):
    stages = {"fruit_size": on(plan, "04-01")}
    assert net(fruit_set(plan, "04-16", stages=stages)) == FARM_PAYS[plan]
    assert net(fruit_set(plan, "04-17", stages=stages)) == "0.00"


def test_fruit_set_has_no_last_day_in_a_level_4_comarca():
    assert net(fruit_set(FRUIT, "07-01", province=50, comarca=3)) == FARM_PAYS[FRUIT]


@pytest.mark.parametrize("risk", ["rain", "wind"])
@pytest.mark.parametrize(
    ("day", "notified", "expected"),
    [
        # Cover ends on 31 October. 50 − 20 = 30 % of 20,000
        ("10-25", "10-31", "6000.00"),
        ("10-25", "11-01", "0.00"),
        ("10-26", "11-02", "6000.00"),
        ("10-31", "11-03", "0.00"),
    ],
)
def test_grape_notice_closes_with_the_cover_or_two_days_later_for_its_last_five(
    risk, day, notified, expected
):
    assert net(one_loss(GRAPE, "P", risk, 50, day, notified_on=on(GRAPE, notified))) == expected


def test_grape_heat_may_be_notified_after_veraison():
    heat = damage("heat", "2022-07-14", 50, notified_on="2022-07-21")
    assert net(case(GRAPE, "P", parcel(heat, stages={"veraison": "2022-07-20"}))) == "6000.00"


def test_grape_hail_may_be_notified_after_the_cover_ends():
    assert net(one_loss(GRAPE, "P", "hail", 25, "10-20", notified_on="2022-11-10")) == "4500.00"


@pytest.mark.parametrize("plan", PLANS)
@pytest.mark.parametrize(
    ("risk", "exclusion"),
    [
        ("fire", "fire_not_declared"),
        ("wildlife", "own_hunting_ground"),
        ("flood", "watercourse"),
        ("hail", "pests"),
    ],
)
def test_an_excluded_damage_keeps_its_reason_and_pays_nothing(plan, risk, exclusion):
    excluded = one_loss(plan, "1", risk, 50, exclusion=exclusion)
    assert (net(one_loss(plan, "1", risk, 50)), net(excluded)) == (FARM_PAYS[plan], "0.00")
    assert rules(only_damage(excluded)) == ["excluded"]


def test_an_exclusion_of_another_risk_is_refused_with_those_that_apply():
    (problem,) = problems(one_loss(FRUIT, "P", "hail", 25, exclusion="watercourse"))
    assert problem.message.endswith("hay: pests, lack_of_chill")


@pytest.mark.parametrize("plan", PLANS)
@pytest.mark.parametrize("module", ["1", "P"])
def test_a_refused_inspection_loses_the_indemnity(plan, module):
    answer = settled(one_loss(plan, module, "hail", 50) | {"findings": {"inspection_refused": True}})
    assert str(answer.net) == "0.00"
    assert rules(answer.lines[0])[-2:] == ["penalty", "net"]


@pytest.mark.parametrize("plan", PLANS)
def test_poor_husbandry_takes_its_percentage(plan):
    data = case(plan, "P", parcel(damage("hail", on(plan, "07-05"), 25), husbandry_pct=20))
    # 4,500 × 0.8, or 3,000 × 0.8
    assert net(data) == ("2400.00" if plan == PERSIMMON else "3600.00")


def test_poor_husbandry_reduces_a_farm_by_that_parcels_share_of_the_loss():
    neglected = parcel(damage("frost", "2025-03-20", 25), husbandry_pct=40)
    # (5,000 + 15,000) ÷ 40,000 = 50 %; 20 % of 40,000 = 8,000; less 40 % × 5,000 ÷ 20,000 = 10 %
    assert net(case(FRUIT, "1", neglected, parcel(damage("frost", "2025-03-20", 75)))) == "7200.00"
