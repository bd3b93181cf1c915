"""Clause 20ª: a guarantee has one capital, whatever its lines."""

import pytest

from claims.explaining.statement import Statement
from claims.settlements.shares import production_by_risk
from tariffs.rulebook.steps import as_json
from tests.support.cases import (
    FRUIT,
    FRUIT_2018,
    GRAPE,
    NUTS,
    PERSIMMON,
    case,
    damage,
    on,
    paid,
    parcel,
    rulebook,
    rules,
    settled,
)


def hail_then_wind(plan, compensation, **fields):
    hail = damage("hail", on(plan, "07-05"), 50, compensation=compensation)
    return case(plan, "P", parcel(hail, damage("wind", on(plan, "09-05"), 50)), **fields)


@pytest.mark.parametrize(
    ("plan", "hail", "wind"),
    [
        # Hail is 45 % of 20,000 + 6,000. Wind would be 50 + 5 carried − 20: 7,000.
        *((plan, "15000.00", "5000.00") for plan in (FRUIT, FRUIT_2018, GRAPE, NUTS)),
        # Hail is 40 % + 6,000. Wind would be 50 + 10 − 20: 8,000.
        (PERSIMMON, "14000.00", "6000.00"),
    ],
)
def test_a_parcels_last_line_gives_way_in_a_step_of_its_own(plan, hail, wind):
    answer = settled(hail_then_wind(plan, 6000))
    assert paid(answer) == {("A", "hail"): hail, ("A", "exceptional"): wind}
    assert rules(answer.lines[1])[-3:] == ["gross", "shared_capital", "net"]
    assert production_by_risk(answer) == {"hail": int(hail[:-3]) * 100, "wind": int(wind[:-3]) * 100}


def test_lines_that_just_fill_the_capital_are_left_alone():
    answer = settled(hail_then_wind(FRUIT, 4000))
    assert paid(answer) == {("A", "hail"): "13000.00", ("A", "exceptional"): "7000.00"}
    assert "shared_capital" not in rules(answer.lines[1])


def test_what_is_not_paid_uses_no_capital():
    # 15,000 and 7,000, each at three quarters
    data = hail_then_wind(FRUIT, 6000, findings={"premium_paid": 750, "premium_due": 1000})
    assert paid(settled(data)) == {("A", "hail"): "11250.00", ("A", "exceptional"): "5250.00"}


def test_a_line_left_with_nothing_says_that_the_capital_ran_out():
    data = hail_then_wind(FRUIT, 90000)
    statement = Statement(case=data, answer=as_json(settled(data)), book=rulebook(FRUIT), heading={})
    ((_concept, reason, _places),) = statement.unpaid
    assert (statement.net, reason.rule, reason.clause) == (20000, "shared_capital", "20ª")
    assert "7.000,00" in reason.text


def test_a_farms_line_gives_way_to_its_parcels_lines_and_to_no_other_comarcas():
    frozen = parcel(damage("frost", "2025-03-20", 100), insured_kg=10000, expected_kg=360000)
    hailed = damage("hail", "2025-07-05", 100)
    answer = settled(case(FRUIT, "2", frozen, parcel(hailed), parcel(hailed, comarca=7)))
    # The farm lost 90 %: 60 % of 25,000 is 15,000, but hail took 18,000 of its 25,000.
    assert paid(answer) == {("B", "hail"): "18000.00", ("C", "hail"): "18000.00", ("25:9", "farm"): "7000.00"}


def test_the_plantation_has_a_capital_apart():
    losses = damage("hail", "2025-07-05", 100), damage("wind", "2025-08-05", 100, guarantee="plantation")
    assert paid(settled(case(FRUIT, "P", parcel(*losses)))) == {
        ("A", "hail"): "18000.00",
        ("A", "plantation"): "16000.00",
    }


def test_pruning_shares_the_plantations_capital():
    pruned = damage("hail", "2022-05-01", 0, pruning={"date": "2022-05-05", "quantity_pct": 90})
    dead = damage("wind", "2022-08-05", 100, guarantee="plantation", compensation=3900)
    answer = settled(case(GRAPE, "P", parcel(pruned, dead, training="pergola")))
    assert paid(answer) == {("A", "plantation"): "19900.00", ("A", "pruning"): "100.00"}
