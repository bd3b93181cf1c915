"""An answer names the assumed rows that it rests on, and no others."""

import pytest

from tests.support.cases import FRUIT, FRUIT_2018, GRAPE, NUTS, PERSIMMON, case, damage, on, parcel, settled


def assumed(plan, module, risk="hail", options=None, **fields):
    data = case(plan, module, parcel(damage(risk, on(plan, "06-05"), 50), **fields), options=options)
    return settled(data).assumptions


def tables(assumptions):
    return {assumption.table for assumption in assumptions}


@pytest.mark.parametrize("plan", [FRUIT, GRAPE, NUTS])
@pytest.mark.parametrize("module", ["1", "2", "P"])
def test_a_plan_with_its_full_conditions_assumes_nothing(plan, module):
    assert assumed(plan, module) == ()


def test_a_restored_row_is_not_an_assumption():
    assert assumed(FRUIT, "P", options={"hail": "absolute-15"}) == ()


def test_the_persimmon_plan_reports_the_one_deductible_it_used():
    (terms,) = (assumption for assumption in assumed(PERSIMMON, "P") if assumption.table == "terms")
    assert (terms.basis, terms.note) == ("assumed", "La orden no fija mínimos ni franquicias.")


def test_2018_reports_the_comarca_level_borrowed_from_2024():
    (level,) = (
        assumption
        for assumption in assumed(FRUIT_2018, "1", options={"farm_deductible": "general"})
        if assumption.table == "comarca_levels"
    )
    assert level.clause == "Línea 300 (2024), Anexo II"


def test_2018_does_not_report_a_level_that_its_own_sheet_prints():
    calatayud = assumed(FRUIT_2018, "1", options={"farm_deductible": "general"}, province=50, comarca=3)
    assert "comarca_levels" not in tables(calatayud)


def test_2018_reports_the_frost_deductible_of_a_parcel_with_no_zone():
    where = {"province": 30, "comarca": 4}
    assert "frost_deductibles" in tables(assumed(FRUIT_2018, "3M", "frost", **where))
    assert "frost_deductibles" not in tables(assumed(FRUIT_2018, "3M", "frost", zone="I", **where))
