"""Every default parcel is worth 20,000 €, so one point of damage is 200 €."""

import json
from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import call_command

from claims.doubt_codes import KIND_OF, Code
from claims.doubts.in_case import doubts_in_case
from claims.doubts.in_case.trial import Trial
from claims.doubts.wording import doubt_as_data
from claims.engine import read_case
from parcels.services import shipped_comarcas
from tariffs.rulebook.steps import as_json
from tariffs.rulebook.vocabulary import GrowthStage
from tests.support.cases import FRUIT, GRAPE, NUTS, PLANS, case, damage, on, parcel, rulebook
from tests.support.installation import ROOT

COMARCAS = set(shipped_comarcas())
MURCIA = {"province": 30, "comarca": 4}


def found(data, today=date(2026, 12, 1)):
    doubts = doubts_in_case(Trial(rulebook(data["plan"]), read_case(data)), today=today, comarcas=COMARCAS)
    return [doubt_as_data(doubt.code, as_json(doubt.facts), doubt.at_stake) for doubt in doubts]


def stakes(data, **options):
    return [(doubt["code"], Decimal(doubt["at_stake"])) for doubt in found(data, **options)]


def test_every_code_has_a_kind():
    assert set(KIND_OF) == set(Code)


@pytest.mark.parametrize("plan", PLANS)
def test_hail_in_july_needs_no_stage_zone_group_or_variety(plan):
    assert found(case(plan, "P", parcel(damage("hail", on(plan, "07-05"), 25)))) == []


@pytest.mark.parametrize("plan", PLANS)
def test_each_stage_that_starts_or_ends_a_cover_has_assumed_dates(plan):
    book = rulebook(plan)
    for row in book["periods"].rows:
        for stage in (moment for moment in (row["starts"], row["ends"]) if isinstance(moment, GrowthStage)):
            for crop in row.when.get("crop", book["crops"].branches):
                facts = {"crop": crop, "province": 25, "comarca": 9, "growth_stage": stage}
                window = book["stage_windows"].find(facts)
                assert (window.basis, window["earliest"] < window["latest"]) == ("assumed", True)


def test_an_early_frost_needs_its_bud_date_and_one_doubt_serves_a_crop_and_comarca():
    def frosted(**fields):
        return parcel(damage("frost", "2025-03-01", 50), zone="I", **MURCIA, **fields)

    (doubt,) = found(case(FRUIT, "P", frosted(), frosted(stages={"bud": "2025-02-01"}), frosted()))

    # Two parcels of (50 − 10) % × 80 %.
    assert (doubt["code"], doubt["at_stake"], doubt["clause"]) == ("missing_stage", "12800.00", "Anexo IV")
    assert [(fact["inputs"]["parcel"], fact["basis"]) for fact in doubt["facts"]] == [
        ("A", "assumed"),
        ("C", "assumed"),
    ]


def test_a_later_stage_on_record_shows_that_the_bud_came_before():
    frost = damage("frost", "2025-03-10", 50)
    assert (
        found(case(FRUIT, "P", parcel(frost, zone="I", stages={"fruit_size": "2025-03-05"}, **MURCIA))) == []
    )


def test_a_frost_under_its_minimum_is_owed_nothing_whatever_its_bud_date():
    assert found(case(FRUIT, "P", parcel(damage("frost", "2025-03-01", 8), zone="I", **MURCIA))) == []


def test_a_stage_that_ends_a_cover_is_asked_for_after_its_plausible_days_too():
    heat = damage("heat", "2022-09-10", 50)
    assert stakes(case(GRAPE, "P", parcel(heat))) == [("missing_stage", 6000)]  # (50 − 20) %


@pytest.mark.parametrize(
    ("facts", "codes"),
    [
        ({"variety_group": 1}, ["missing_zone"]),
        ({"zone": "II"}, ["missing_variety_group"]),
        ({"zone": "I"}, []),
        ({"variety_group": 3}, []),
    ],
)
def test_murcia_needs_a_zone_or_a_group_only_where_the_frost_deductible_depends_on_it(facts, codes):
    data = case(FRUIT, "P", parcel(damage("frost", "2025-03-20", 50), **MURCIA, **facts))
    assert stakes(data) == [(code, 3200) for code in codes]  # (30 − 10) % × 80 %


def test_a_variety_is_needed_where_it_would_move_the_veraison_past_the_heat():
    stages = {"fruit_size": "2022-05-15", "veraison": "2022-06-05"}
    assert stakes(case(GRAPE, "P", parcel(damage("heat", "2022-06-20", 50), stages=stages))) == [
        ("missing_variety", 6000)
    ]


@pytest.mark.parametrize("renewal", [True, False])
@pytest.mark.parametrize(("module", "expected"), [(None, [("missing_previous_module", 18000)]), ("2", [])])
def test_drought_on_almond_trees_needs_the_last_plans_module(renewal, module, expected):
    drought = damage("drought", "2022-08-01", 50, guarantee="plantation")
    almonds = parcel(drought, crop="almond", previous_module=module)
    data = case(NUTS, "2", almonds, options={"guaranteed_pct": "70"}, holder={"renewal": renewal})
    assert stakes(data) == expected  # (50 − 20) % × 300 %


@pytest.mark.parametrize(
    ("day", "phase", "due"),
    [
        ("07-20", "set-to-veraison", "after-veraison"),
        ("07-20", "after-veraison", None),
        ("06-20", "after-veraison", "set-to-veraison"),
        ("06-20", "before-set", "set-to-veraison"),
        ("05-01", "before-set", None),
    ],
)
def test_bunches_go_through_the_table_of_their_day(day, phase, due):
    hail = damage("hail", on(GRAPE, day), measure={"phase": phase, "bunches": [30] * 20})
    stages = {"bud": "2022-03-01", "fruit_size": "2022-06-01", "veraison": "2022-07-15"}
    doubts = found(case(GRAPE, "P", parcel(hail, stages=stages)))
    assert [doubt["facts"][0]["inputs"]["due_phase"] for doubt in doubts] == ([due] if due else [])


@pytest.mark.parametrize(("pct", "expected"), [(20, [("pruning_on_slight_damage", 900)]), (85, [])])
def test_pruning_costs_need_the_damage_that_calls_for_them(pct, expected):
    hail = damage("hail", "2022-06-01", pct, pruning={"date": "2022-06-10", "quantity_pct": 90})
    assert stakes(case(GRAPE, "P", parcel(hail, training="trellis"))) == expected  # 450 €/ha


@pytest.mark.parametrize(("area", "expected"), [("1.5", [("spread_on_part", 3000)]), ("2", [])])
def test_trees_spread_over_the_parcel_cannot_lie_in_part_of_it(area, expected):
    count = {"dead_pct": 40, "spread": True}
    wind = damage("wind", "2025-07-05", guarantee="plantation", measure=count, affected_area_ha=area)
    assert stakes(case(FRUIT, "P", parcel(wind))) == expected  # (60 − 40) % on three quarters


@pytest.mark.parametrize(("vines", "codes"), [(19, ["small_sample"]), (20, [])])
def test_two_hectares_of_trellis_need_twenty_vines(vines, codes):
    hail = damage("hail", "2022-06-20", measure={"phase": "set-to-veraison", "bunches": [30] * vines})
    assert [doubt["code"] for doubt in found(case(GRAPE, "P", parcel(hail, training="trellis")))] == codes


def test_four_fruits_are_no_sample():
    hail = damage("hail", "2025-07-05", measure={"groups": {"A": 3, "D": 1}})
    assert stakes(case(FRUIT, "P", parcel(hail))) == [("small_sample", 4500)]


@pytest.mark.parametrize(
    ("risk", "day", "expected"),
    [("hail", "07-10", [("duplicate_loss", 4500)]), ("hail", "07-11", []), ("wind", "07-06", [])],
)
def test_the_same_risk_within_five_days_may_be_one_loss(risk, day, expected):
    losses = damage("hail", "2025-07-05", 25), damage(risk, on(FRUIT, day), 25)
    assert stakes(case(FRUIT, "P", parcel(*losses))) == expected


@pytest.mark.parametrize(("comarca", "code"), [(99, "unknown_comarca"), (8, "two_comarcas")])
def test_a_slip_in_the_comarca_makes_a_parcel_a_farm_of_its_own(comarca, code):
    frosted = parcel(damage("frost", "2025-04-01", 57), comarca=comarca, municipality=900)
    assert stakes(case(FRUIT, "1", frosted, parcel(municipality=900))) == [(code, 5400)]  # (57 − 30) %


@pytest.mark.parametrize(
    ("today", "harvested_on", "expected"),
    [
        (date(2025, 10, 31), None, [("cover_running", 4000)]),
        (date(2025, 11, 1), None, []),
        (date(2025, 8, 2), "2025-08-01", []),
    ],
)
def test_a_farm_line_waits_for_every_parcel_to_be_picked_or_out_of_cover(today, harvested_on, expected):
    frosted = parcel(damage("frost", "2025-04-01", 80), harvested_on="2025-07-20")
    assert stakes(case(FRUIT, "1", frosted, parcel(harvested_on=harvested_on)), today=today) == expected


def test_a_parcel_line_does_not_wait():
    assert found(case(FRUIT, "P", parcel(damage("hail", "2025-07-05", 25))), today=date(2025, 7, 6)) == []


def test_simulate_gives_the_doubts_in_words(office, tmp_path):
    losses = damage("hail", "2025-07-05", 25), damage("hail", "2025-07-06", 25)
    (file := tmp_path / "cases.jsonl").write_text(json.dumps(case(FRUIT, "P", parcel(*losses, comarca=99))))

    call_command("simulate", file, stdout=(output := StringIO()))

    repeated, unknown = json.loads(output.getvalue())["doubts"]
    assert (repeated["kind"], repeated["at_stake"], unknown["code"]) == (
        "duplicate",
        "4500.00",
        "unknown_comarca",
    )
    assert repeated["facts"][0]["text"] == (
        "Parcela A, pedrisco del 06/07/2025: "
        "hay otro daño del mismo riesgo el 05/07/2025, y pueden ser uno solo."
    )


def test_the_manual_lists_every_code():
    manual = (ROOT / "docs" / "doubts.md").read_text("utf-8")
    assert [code for code in Code if f"`{code}`" not in manual] == []
