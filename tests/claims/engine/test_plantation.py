"""The cover of the plantation, and of installations where it ends in the same way."""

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
    paid,
    parcel,
    problems,
    rules,
    settled,
)

fruit_plans = pytest.mark.parametrize("plan", [FRUIT, FRUIT_2018])


def killed(day, pct=None, risk="wind", **fields):
    return damage(risk, day, pct, guarantee="plantation", **fields)


def pump(day, risk="wind", **fields):
    loss = {"risk": risk, "date": day, "rebuilt": True, "other_cost": 3000, **fields}
    return {
        "id": "p",
        "kind": "pump",
        "capital": 5000,
        "replacement_value": 5000,
        "age_years": 1,
        "damage": loss,
    }


@pytest.mark.parametrize("plan", PLANS)
def test_plantation_and_installations_end_on_the_eve_of_the_next_policy(plan):
    def struck(day):
        day, renewed = on(plan, day), on(plan, "12-10")
        hit = parcel(killed(day, 60), installations=[pump(day)], next_policy_from=renewed)
        return settled(case(plan, "P", hit))

    assert paid(struck("12-09")) == {("A", "plantation"): "8000.00", ("p", "installation"): "3000.00"}
    late = struck("12-10")
    assert late.net == 0
    assert rules(late.parcels[0].damages[0])[-1] == rules(late.lines[0])[-2] == "after_next_policy"


def test_a_later_policy_does_not_lengthen_the_year():
    hit = parcel(killed("2026-01-25", 60), next_policy_from="2026-02-10")
    assert rules(only_damage(case(FRUIT, "P", hit))) == ["after_end"]


def test_the_next_policy_does_not_end_the_cover_of_this_years_crop():
    hit = parcel(damage("hail", "2022-10-20", 25), next_policy_from="2022-10-01")
    assert net(case(NUTS, "P", hit)) == "4500.00"


@pytest.mark.parametrize("plan", PLANS)
def test_late_notice_of_other_climate_forfeits_the_trees_and_not_the_installation(plan):
    day, late = on(plan, "07-01"), {"risk": "other_climate", "notified_on": on(plan, "07-12")}
    hit = parcel(killed(day, 60, **late), installations=[pump(day, **late)])
    assert paid(settled(case(plan, "2", hit))) == {("p", "installation"): "3000.00"}


@fruit_plans
@pytest.mark.parametrize(
    ("harvest", "last_day", "next_day"), [(None, "10-31", "11-01"), ("08-20", "08-20", "08-21")]
)
def test_the_complementary_counts_for_trees_until_the_productions_cover_ends(
    plan, harvest, last_day, next_day
):
    def wind_on(day):
        hit = parcel(
            killed(on(plan, day), 60), complementary_kg=20000, harvested_on=harvest and on(plan, harvest)
        )
        return case(plan, "P", hit, complementary_from=on(plan, "03-01"))

    # 40 % of 30,000, then of 20,000
    assert (net(wind_on(last_day)), net(wind_on(next_day))) == ("12000.00", "8000.00")
    assert rules(only_damage(wind_on(next_day))) == ["complementary_ended"]


@fruit_plans
def test_a_fallen_block_is_judged_on_its_own_area_except_in_module_1(plan):
    block = parcel(killed(on(plan, "07-20"), 9, affected_area_ha="0.18", fallen_block=True))
    # 9 − 20 × 0.09 = 7.2 % of 20,000
    assert net(case(plan, "2", block)) == net(case(plan, "P", block)) == "1440.00"
    assert rules(only_damage(case(plan, "1", block))) == ["under_floor"]


@pytest.mark.parametrize("plan", PLANS)
def test_a_count_of_trees_is_cut_to_what_earlier_damages_left(plan):
    uprooted = killed(on(plan, "09-01"), measure={"dead_pct": 60, "spread": True, "uprooted": True})
    answer = settled(case(plan, "P", parcel(uprooted, killed(on(plan, "05-01"), 30, risk="drought"))))
    # The drought is not covered, but its trees are dead: 70 − 20 of 20,000
    assert str(answer.net) == "10000.00"
    assert rules(answer.parcels[0].damages[1]) == ["trees_uprooted", "cut_to_rest"]


@pytest.mark.parametrize("plan", [GRAPE, PERSIMMON])
def test_only_a_producing_parcel_chooses_its_end_of_cover(plan):
    loss = killed(on(plan, "07-01"), 60)
    assert net(case(plan, "P", parcel(loss, cover_until=None, insured_kg=None, seedlings=1000))) == "200.00"
    (problem,) = problems(case(plan, "P", parcel(loss, cover_until=None)))
    assert problem.field.endswith("cover_until")


@pytest.mark.parametrize(
    ("crop", "renewal", "previous", "reason"),
    [
        ("hazelnut", True, None, "treated_as"),
        ("hazelnut", True, "1", "treated_as"),
        ("almond", False, "2", "treated_as"),
        ("almond", False, None, "risk_not_covered"),
        ("almond", True, "P", "not_insured_before"),
        ("hazelnut", True, "none", "not_insured_before"),
        ("hazelnut", True, "3", "not_insured_before"),
        ("walnut", True, "2", "risk_not_covered"),
    ],
)
def test_drought_kills_insured_trees_only_after_a_year_in_module_1_or_2(crop, renewal, previous, reason):
    hit = parcel(killed("2022-08-01", 60, risk="drought"), crop=crop, previous_module=previous)
    options = {} if crop == "walnut" else {"guaranteed_pct": 70}
    report = only_damage(case(NUTS, "2", hit, options=options, holder={"renewal": renewal}))
    assert (rules(report), report.covered) == ([reason], reason == "treated_as")
