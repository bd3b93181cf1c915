"""Starts and ends of cover that only one plan has."""

from datetime import date, timedelta

import pytest

from tariffs.rulebook.eligibility import end_date_objections
from tariffs.rulebook.situation import Situation
from tests.support.cases import (
    FRUIT,
    FRUIT_2018,
    GRAPE,
    PERSIMMON,
    case,
    damage,
    net,
    only_damage,
    parcel,
    problems,
    rulebook,
    rules,
)


def grape_renewal(risk, day, cover_from, **fields):
    return case(
        GRAPE, "3", parcel(damage(risk, day, 25)), cover_from=cover_from, holder={"renewal": True}, **fields
    )


@pytest.mark.parametrize("fields", [{"contracted_on": "2022-03-02"}, {}])
def test_grape_frost_waits_six_whole_days_on_a_renewal_after_1_march(fields):
    # In force on the 3rd; the 3rd to the 8th are the six days. 25 × 0.9 of 20,000
    waiting = grape_renewal("frost", "2022-03-08", "2022-03-03", **fields)
    assert rules(only_damage(waiting)) == ["in_waiting_days"]
    assert net(grape_renewal("frost", "2022-03-09", "2022-03-03", **fields)) == "4500.00"


def test_grape_frost_does_not_wait_on_a_renewal_of_1_march():
    assert net(grape_renewal("frost", "2022-03-02", "2022-03-02", contracted_on="2022-03-01")) == "4500.00"


def test_grape_hail_never_waits_on_a_renewal():
    assert net(grape_renewal("hail", "2022-03-03", "2022-03-03", contracted_on="2022-03-02")) == "4500.00"


def hail_before_renewing(day, *, plan=FRUIT_2018, frost="excluded", renewal=True, risk="hail", **fields):
    """Contracted on 20 April."""
    year = day[:4]
    hit = parcel(damage(risk, day, 25), **{"previous_insured_kg": 30000} | fields)
    dates = {"contracted_on": f"{year}-04-20", "cover_from": f"{year}-04-21"}
    return case(plan, "P", hit, options={"frost": frost}, holder={"renewal": renewal}, **dates)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, "3375.00"),  # 22.5 % of last year's 30 t at 0.50
        ({"previous_insured_kg": 50000}, "4500.00"),  # of this year's 40 t
        ({"expected_kg": 20000}, "2250.00"),  # of the 20 t expected
    ],
)
def test_2018_hail_fifteen_days_before_renewing_is_paid_on_the_least_production(fields, expected):
    assert net(hail_before_renewing("2019-04-05", **fields)) == expected


@pytest.mark.parametrize(
    ("day", "fields"),
    [
        ("2019-04-04", {}),
        ("2019-04-10", {"frost": "covered"}),
        ("2019-04-10", {"renewal": False}),
        ("2019-04-10", {"risk": "fire"}),
        ("2019-04-10", {"previous_insured_kg": None}),
        ("2025-04-10", {"plan": FRUIT}),
    ],
)
def test_nothing_else_is_covered_before_the_policy_takes_effect(day, fields):
    assert rules(only_damage(hail_before_renewing(day, **fields))) == ["before_effect"]


@pytest.mark.parametrize("crop", ["kiwi", "sloe", "loquat"])
def test_kiwi_sloe_and_loquat_start_at_their_own_stage(crop):
    def hail_on(day):
        return case(PERSIMMON, "P", parcel(damage("hail", day, 25), crop=crop, stages={"bud": "2013-03-20"}))

    assert rules(only_damage(hail_on("2013-03-19"))) == ["before_start"]
    assert net(hail_on("2013-03-20")) == "3000.00"  # 25 − 10 of 20,000


@pytest.mark.parametrize(
    ("crop", "eve", "first_day"),
    [
        ("sloe", "2013-04-30", "2013-05-01"),
        ("kiwi", "2013-06-14", "2013-06-15"),
        ("persimmon", "2013-03-31", "2013-04-01"),
    ],
)
def test_a_complementary_counts_from_its_effect_or_its_crops_later_start(crop, eve, first_day):
    def hail_on(day):
        hit = parcel(damage("hail", day, 25), crop=crop, complementary_kg=20000)
        return case(PERSIMMON, "2", hit, complementary_from="2013-04-01")

    # 15 % of 20,000, then of 30,000
    assert (net(hail_on(eve)), net(hail_on(first_day))) == ("3000.00", "4500.00")


@pytest.mark.parametrize(
    ("chosen", "treated", "day", "expected"),
    [
        ("2013-12-15", True, "2013-12-31", "3000.00"),
        ("2013-12-15", True, "2014-01-01", "0.00"),
        ("2013-12-15", False, "2013-12-16", "0.00"),
        ("2013-10-31", True, "2013-11-01", "0.00"),
    ],
)
def test_gibberellic_acid_extends_15_december_to_the_31st(chosen, treated, day, expected):
    hit = parcel(damage("hail", day, 25), cover_until=chosen, gibberellic=treated)
    assert net(case(PERSIMMON, "P", hit)) == expected


@pytest.mark.parametrize(("day", "expected"), [("2013-05-14", "4000.00"), ("2013-05-15", "8000.00")])
def test_pomegranate_hail_covers_quality_from_15_may(day, expected):
    # 50 − 20 of quality − 10, then 50 − 10
    hit = parcel(damage("hail", day, 50, quality_pct=20), crop="pomegranate")
    assert net(case(PERSIMMON, "P", hit)) == expected


@pytest.mark.parametrize(
    ("variety", "bagged", "province", "comarca", "zone", "offered"),
    [
        ("cardinal", False, 30, 4, None, ["09-30"]),
        ("aledo", False, 3, 1, None, ["11-30"]),
        ("aledo", True, 3, 1, None, ["11-30", "12-31"]),
        ("aledo", True, 30, 4, "II", ["11-30"]),
        ("dominga", False, 30, 4, "I", ["10-31", "11-30", "12-31"]),
        ("dominga", False, 46, 8, None, ["10-31"]),
        ("italia", False, 3, 5, None, ["09-30"]),
        ("italia", False, 3, 1, None, ["10-31"]),
        ("ragol", False, 4, 3, None, ["12-31"]),
        ("victoria", False, 30, 4, None, ["08-31", "09-30", "10-31"]),
        ("itumone", False, 30, 4, None, ["08-15"]),
        ("crimson_seedless", False, 3, 1, None, ["10-31", "11-30"]),
        ("other_seedless", False, 2, 7, None, ["08-15", "09-30", "10-31", "11-30"]),
        ("other_seedless", False, 2, 1, None, ["08-15", "09-30", "10-31"]),
    ],
)
def test_a_grape_variety_has_the_end_dates_of_its_place(variety, bagged, province, comarca, zone, offered):
    vines = Situation(
        rulebook(GRAPE), variety=variety, bagged=bagged, province=province, comarca=comarca, zone=zone
    )
    accepted = [
        day
        for day in ("08-15", "08-31", "09-30", "10-31", "11-30", "12-31")
        if not list(end_date_objections(vines.given(cover_until=date.fromisoformat(f"2022-{day}"))))
    ]
    assert accepted == offered


@pytest.mark.parametrize(
    ("fields", "earliest", "next_day"),
    [
        ({"variety": "cardinal"}, "06-15", "06-16"),
        ({"variety": "cardinal", "under_net": True}, "06-01", "06-02"),
        ({"variety": "victoria", "under_net": True}, "06-30", "07-01"),
        ({"variety": "red_globe"}, "07-15", "07-16"),
        ({"variety": "ohanes"}, "07-30", "07-31"),
        ({"variety": "other_seedless", "zone": "I", "cover_until": "2022-09-30"}, "06-30", "07-01"),
        ({"variety": "other_seedless", "zone": "II", "cover_until": "2022-09-30"}, "07-30", "07-31"),
    ],
)
def test_heat_is_covered_at_least_until_the_varietys_earliest_veraison(fields, earliest, next_day):
    def heat_on(day):
        return case(
            GRAPE, "P", parcel(damage("heat", f"2022-{day}", 50), stages={"veraison": "2022-05-20"}, **fields)
        )

    assert (net(heat_on(earliest)), net(heat_on(next_day))) == ("6000.00", "0.00")  # 50 − 20 of 20,000


def test_bunches_cannot_be_valued_as_ripening_before_the_earliest_veraison():
    hail = damage("hail", "2022-07-14", measure={"phase": "after-veraison", "bunches": [20]})
    (problem,) = problems(case(GRAPE, "P", parcel(hail, variety="red_globe")))
    assert "no hay envero antes del 15/07/2022" in problem.message


@pytest.mark.parametrize(
    ("fields", "last_day", "next_day"),
    [
        ({}, "05-20", "05-21"),
        ({"province": 24, "comarca": 1}, "05-31", "06-01"),
        ({"crop": "cider_apple"}, "05-15", "05-16"),
    ],
)
def test_the_2018_extension_ends_with_the_parcels_subscription_window(fields, last_day, next_day):
    def hail_on(day):
        hit = parcel(damage("hail", f"2019-{day}", 25), previous_insured_kg=40000, **fields)
        cover_from = (date.fromisoformat(f"2019-{next_day}") + timedelta(2)).isoformat()
        renewed = {"cover_from": cover_from, "holder": {"renewal": True}}
        return case(FRUIT_2018, "P", hit, options={"frost": "excluded"}, **renewed)

    assert net(hail_on(last_day)) == "4500.00"
    assert rules(only_damage(hail_on(next_day))) == ["after_extension"]
