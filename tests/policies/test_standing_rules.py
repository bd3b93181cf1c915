"""Expected values are read from fruit 14ª and 15ª, and grape 14ª. Every premium is 100 €."""

from dataclasses import replace
from fractions import Fraction

import pytest

from policies.underwriting.standing.assessment import assess
from policies.underwriting.standing.record import Record, Result, Season
from policies.underwriting.standing.wording import PHRASEBOOK
from tariffs.rulebook.mix import production_mix
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.steps import as_json
from tests.support.cases import rulebook

FRUIT, GRAPE = "fruit-2024", "grape-2022"


def seasons(paid, *, lapse=1, previous=0, types=(), province=46, claimed=0):
    """One for each indemnity, the latest first, all of it for frost."""
    results = [Result(2025 - lapse - age, Fraction(100), Fraction(euros)) for age, euros in enumerate(paid)]
    return [
        Season(item.year, item, item, Fraction(previous), dict(enumerate(types)).get(age), claimed, province)
        for age, item in enumerate(results)
    ]


def standing(plan, record, value=20_000):
    book = rulebook(plan)
    found = assess(
        Situation(book, **production_mix(book, [("apple", Fraction(value))])), Record(2025, record)
    )
    assert all(PHRASEBOOK.word(step).text for steps in found.steps.values() for step in as_json(steps))
    return found


def bonus(plan, paid, **options):
    return standing(plan, seasons(paid, **options)).figures["bonus_pct"]


def high_loss(paid, **options):
    return standing(FRUIT, seasons(paid, **options)).figures["high_loss_type"]


def assert_bands(figure_at, edges, expected):
    """An edge belongs to the band below it, and a cent more to the band above."""
    assert [figure_at(edge) for edge in edges] == expected[:-1]
    assert [figure_at(edge + Fraction("0.01")) for edge in edges] == expected[1:]


@pytest.mark.parametrize("plan", [FRUIT, "fruit-2018"])
@pytest.mark.parametrize(
    ("plans", "previous", "expected"),
    [
        (5, -20, [-20, -20, -20, -10, 0]),
        (4, -20, [-15, -15, -10, -5, 0]),
        (10, 0, [-10, -5, 0, 10, 20]),
        (3, 0, [-5, 0, 0, 10, 15]),
        (5, 30, [15, 20, 25, 30, 30]),
        (3, 30, [20, 25, 25, 30, 30]),
    ],
)
def test_the_fruit_table_changes_just_past_each_edge(plan, plans, previous, expected):
    assert_bands(lambda ratio: bonus(plan, [ratio] * plans, previous=previous), [50, 90, 110, 135], expected)


@pytest.mark.parametrize(
    ("paid", "options", "expected"),
    [
        ([900, 0, 0], {}, 0),
        ([900, 1, 0], {}, 15),
        ([10, 0, 0], {}, -5),
        (["79.99", 900, 900], {"previous": -35}, -35),
        ([0, 0, 0], {"previous": -25}, -25),
        ([80, 0, 0, 0, 0], {"previous": -30}, -20),
        ([0, 0, 0], {"previous": -35, "lapse": 2}, -15),
        ([135, 135], {}, 0),
        ([271, 0], {"lapse": 3}, 5),
        ([271, 0], {"lapse": 4}, 0),
        ([900], {"previous": -35}, 0),
        ([0] * 5, {"lapse": 3}, -10),
        ([0] * 5, {"lapse": 4}, 0),
        ([0] * 10 + [9000], {}, -10),
        ([0] * 9 + [9000], {}, 0),
    ],
)
def test_the_rules_under_the_fruit_table(paid, options, expected):
    assert bonus(FRUIT, paid, **options) == expected


@pytest.mark.parametrize(
    ("lapse", "years", "expected"),
    [
        (1, 7, [-40, -25, -15, 0, 15, 20, 25, 30, 35]),
        (1, 6, [-30, -15, -10, 0, 10, 15, 20, 25, 30]),
        (1, 3, [-15, -10, -5, 0, 5, 10, 15, 20, 25]),
        (1, 1, [-5, -5, -5, 0, 0, 0, 5, 10, 20]),
        (2, 7, [-30, -15, -5, 0, 15, 20, 25, 30, 35]),
        (3, 4, [-20, -5, 0, 0, 10, 15, 20, 25, 30]),
        (3, 2, [-5, 0, 0, 0, 5, 10, 15, 20, 25]),
        (2, 1, [0, 0, 0, 0, 0, 0, 5, 10, 20]),
        (4, 7, [0] * 9),
    ],
)
def test_the_grape_tables_change_just_past_each_edge(lapse, years, expected):
    edges = [30, 60, 80, 105, 120, 150, 200, 250]
    assert_bands(lambda ratio: bonus(GRAPE, [ratio] * years, lapse=lapse), edges, expected)


@pytest.mark.parametrize(
    ("paid", "options", "expected"),
    [
        ([2000, 0, 0, 0], {}, 0),
        ([2000, 0, 0], {}, 25),
        ([0, 0], {"claimed": 10}, -10),
        ([0, 0], {"claimed": Fraction("9.99")}, -15),
        ([1, 0], {"claimed": 10}, -15),
        ([0, 0], {"claimed": 10, "lapse": 2}, -5),
        ([0, 2000, 0, 0], {"claimed": 10}, 5),
    ],
)
def test_the_rules_under_the_grape_tables(paid, options, expected):
    assert bonus(GRAPE, paid, **options) == expected


@pytest.mark.parametrize("plan", ["nuts-2021", "persimmon-2012"])
@pytest.mark.parametrize(("lapse", "renewal"), [(1, True), (2, False)])
def test_a_plan_without_tables_gives_only_the_renewal(plan, lapse, renewal):
    figures = standing(plan, seasons([500] * 5, lapse=lapse)).figures
    assert figures == {"bonus_pct": 0, "high_loss_type": None, "low_loss": False, "renewal": renewal}


@pytest.mark.parametrize(
    ("paid", "options", "expected"),
    [
        (["149.99"] * 3, {}, None),
        ([150] * 3, {}, 1),
        (["249.99"] * 3, {}, 1),
        ([250] * 3, {}, 2),
        (["399.99"] * 3, {}, 2),
        ([400] * 3, {}, 3),
        ([900, 900], {}, None),
        ([230, 110, 110], {}, 1),
        ([900, 110, "109.99"], {}, None),
        ([900, 900, 0, 0, 0, 900], {}, None),
        ([300, 300, 300], {"province": 25}, None),
        ([300, 300, 300], {"province": 50}, None),
        ([300, 300, 0, 300], {"province": 25}, 1),
        ([300, 300, 0], {"types": [None, None, 1]}, 1),
        ([300, 0, 900], {"types": [None, None, 1]}, None),
    ],
)
def test_entering_high_loss_for_the_first_time_or_again(paid, options, expected):
    assert high_loss(paid, **options) == expected


@pytest.mark.parametrize(
    ("previous", "few_losses", "many_losses", "two_plans"),
    [
        (1, [None, None, 1, 2], [1, 2, 3], [None, 1]),
        (2, [None, 1, 2, 3], [2, 3, 3], [1, 2]),
        (3, [1, 2, 3, 3], [3, 3, 3], [2, 3]),
    ],
)
def test_a_high_loss_holder_moves_by_the_plans_since_entering(previous, few_losses, many_losses, two_plans):
    def after(*paid):
        return high_loss([*paid, 9000], types=[previous] * len(paid))

    assert_bands(lambda ratio: after(3 * ratio, 0, 0), [50, 90, 150], few_losses)
    assert_bands(lambda ratio: after(5 * ratio - 220, 110, 110, 0, 0), [90, 150], many_losses)
    assert_bands(lambda ratio: after(ratio, ratio), [90], two_plans)
    assert after(110, 0) == after(0) == previous


@pytest.mark.parametrize(
    ("paid", "previous", "value", "expected"),
    [
        ([60] * 3, -10, 300_001, True),
        (["60.01"] * 3, -10, 300_001, False),
        ([60] * 3, -10, 300_000, False),
        ([60] * 3, 0, 300_001, False),
    ],
)
def test_low_loss_needs_every_criterion(paid, previous, value, expected):
    assert standing(FRUIT, seasons(paid, previous=previous), value).figures["low_loss"] is expected


def test_low_loss_counts_only_the_plans_that_covered_frost():
    first, *rest = seasons([0] * 3)
    assert not standing(FRUIT, [replace(first, frost=None), *rest], 400_000).figures["low_loss"]


def test_an_indemnity_with_no_premium_leaves_the_bonus_undecided():
    first, *rest = seasons([500, 0, 0])
    found = standing(FRUIT, [replace(first, whole=replace(first.whole, premium=None)), *rest])
    assert found.figures == {"high_loss_type": None, "renewal": True}
    assert "2024" in found.undecided["bonus_pct"]


def test_a_blank_that_decides_nothing_stops_nothing():
    assert standing(FRUIT, [Season(2024, Result(2024, None, Fraction(500)))]).figures["bonus_pct"] == 0


def test_an_unknown_previous_measure_or_province_is_not_guessed():
    record = [replace(season, bonus_pct=None) for season in seasons([300] * 3, province=None)]
    undecided = standing(FRUIT, record).undecided
    assert "medida" in undecided["bonus_pct"]
    assert "provincia" in undecided["high_loss_type"]
