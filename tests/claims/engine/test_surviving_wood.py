"""Trees and vines that survive a loss: next year's crop, and the cost of pruning."""

import pytest

from tests.support.cases import (
    FRUIT,
    FRUIT_2018,
    GRAPE,
    NUTS,
    PERSIMMON,
    case,
    damage,
    net,
    on,
    paid,
    parcel,
    problems,
    rules,
    settled,
)


def next_crop(plan, risk="hail", day="07-20", area=None, where=None, **measure):
    """Unless told otherwise 20 t are picked of 40 t: 50 %, and 50 − 20 of 20,000 is 6,000."""
    counted = {"next_final_kg": 20000, "defoliation_pct": 71, "wound_ratio": 1, "effects_verified": True}
    loss = damage(
        risk, on(plan, day), guarantee="plantation", measure=counted | measure, affected_area_ha=area
    )
    return case(plan, "P", parcel(loss, **where or {}))


@pytest.mark.parametrize("plan", [FRUIT, FRUIT_2018, GRAPE, NUTS])
def test_next_years_own_losses_are_added_back(plan):
    # (40 − 20 − 4) ÷ 40 = 40 %; 20 % of 20,000
    assert paid(settled(next_crop(plan, next_lost_kg=4000))) == {("A", "plantation"): "4000.00"}


def test_a_young_plantation_is_compared_with_its_trend():
    # (44 − 20) ÷ 40 = 60 %; 40 % of 20,000
    assert net(next_crop(FRUIT, reference_kg=44000)) == "8000.00"


def test_next_years_crop_on_part_of_a_parcel_is_compared_with_that_part():
    # 1.5 of 2 ha should give 30 t and gives 15: 37.5 % of the parcel, less 20 × 0.75, of 20,000
    assert net(next_crop(FRUIT, area="1.5", next_final_kg=15000)) == "4500.00"


@pytest.mark.parametrize("plan", [FRUIT, FRUIT_2018, NUTS])
def test_hail_must_strip_over_70_percent_of_the_leaves(plan):
    assert (net(next_crop(plan)), net(next_crop(plan, defoliation_pct=70))) == ("6000.00", "0.00")


@pytest.mark.parametrize("plan", [FRUIT, FRUIT_2018])
@pytest.mark.parametrize(
    ("crop", "harvest", "limit", "above"),
    [
        ("peach", "06-29", "0.25", "0.26"),
        ("peach", "06-30", "0.35", "0.36"),
        ("pear", "08-15", "0.25", "0.26"),
        ("apple", "09-15", "0.50", "0.51"),
    ],
)
def test_hail_wounds_must_pass_the_ratio_of_the_crop(plan, crop, harvest, limit, above):
    where = {"crop": crop, "harvested_on": on(plan, harvest)}
    assert net(next_crop(plan, where=where, wound_ratio=limit)) == "0.00"
    assert net(next_crop(plan, where=where, wound_ratio=above)) == "6000.00"


@pytest.mark.parametrize(
    ("plan", "risk"), [(FRUIT, "wind"), (FRUIT_2018, "wind"), (GRAPE, "hail"), (NUTS, "fire")]
)
def test_next_years_crop_needs_its_effects_verified(plan, risk):
    assert (net(next_crop(plan, risk)), net(next_crop(plan, risk, effects_verified=False))) == (
        "6000.00",
        "0.00",
    )


def test_nuts_count_at_most_60_percent_of_next_years_crop():
    assert net(next_crop(NUTS, next_final_kg=0)) == "8000.00"  # 60 − 20 of 20,000
    assert net(next_crop(FRUIT, next_final_kg=0)) == "16000.00"


@pytest.mark.parametrize(
    "data",
    [
        next_crop(GRAPE, day="07-10"),
        next_crop(GRAPE, "wind"),
        next_crop(NUTS, where={"crop": "almond"}),
        next_crop(PERSIMMON),
    ],
)
def test_next_years_crop_is_refused_where_the_plan_does_not_grant_it(data):
    (problem,) = problems(data)
    assert "no compensa la cosecha siguiente" in problem.message


def pruned(training, *, risk="hail", day="2022-06-01", pruned_on="2022-07-10", lost=81, **fields):
    storm = damage(risk, day, 90, pruning={"date": pruned_on, "quantity_pct": lost})
    return case(GRAPE, "P", parcel(storm, training=training, **fields))


@pytest.mark.parametrize(
    ("training", "cost"), [("bush", "500.00"), ("trellis", "900.00"), ("pergola", "1800.00")]
)
def test_pruning_is_a_line_of_its_own_paid_by_the_hectare(training, cost):
    # 2 ha at 250, 450 or 900 €; the hail itself is 90 × 0.9 of 20,000
    assert paid(settled(pruned(training))) == {("A", "hail"): "16200.00", ("A", "pruning"): cost}


def test_pruning_is_at_most_a_tenth_of_the_insured_value():
    assert paid(settled(pruned("pergola", insured_kg=30000)))["A", "pruning"] == "1500.00"


@pytest.mark.parametrize(
    "fields",
    [
        {"lost": 80},
        {"pruned_on": "2022-07-11"},
        {"day": "2022-07-11", "pruned_on": "2022-07-11"},
        {"risk": "wind"},
    ],
)
def test_pruning_is_due_only_for_hail_over_80_percent_pruned_by_10_july(fields):
    (line,) = (line for line in settled(pruned("bush", **fields)).lines if line.group == "pruning")
    assert (line.net, rules(line)) == (0, ["pruning_not_due", "net"])


def test_pruning_needs_the_training_system():
    assert [problem.field for problem in problems(pruned(None))] == ["parcela A, training"]


def test_pruning_before_the_storm_is_refused():
    (problem,) = problems(pruned("bush", pruned_on="2022-05-31"))
    assert problem.message == "la poda no puede ser anterior al siniestro"
