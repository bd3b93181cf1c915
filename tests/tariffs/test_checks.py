import pytest

from tariffs.rulebook.checks import check
from tariffs.rulebook.entries import by_table
from tests.tariffs.editing import HAIL_TERMS, PLANS, changed, find, new_row, shipped, without


def errors(rows, table):
    return [fault for fault in check(rows) if fault.table == table and not fault.is_warning]


@pytest.mark.parametrize("plan", PLANS)
def test_shipped_plans_are_clean(plan):
    assert check(shipped(plan)) == []


@pytest.mark.parametrize("plan", PLANS)
def test_every_duplicated_row_is_an_overlap(plan):
    rows = shipped(plan)
    found = {(fault.table, fault.row) for fault in check(rows + rows) if "se solapa" in fault.message}
    tables = by_table(rows)
    assert found == {(name, len(tables[name]) + n + 1) for name in tables for n in range(len(tables[name]))}


def test_ranges_overlap_only_where_they_share_a_value():
    rows = changed(shipped(), "penalties", {"finding": "sigpac_farm", "extent_pct": ">10"}, extent_pct=">=10")
    [fault] = errors(rows, "penalties")
    assert "Alcance (%): 10" in fault.message


@pytest.mark.parametrize(
    ("plan", "table", "cells", "case"),
    [
        ("fruit-2024", "terms", HAIL_TERMS, "Franquicia de pedrisco: Daños 10"),
        ("fruit-2024", "terms", {"stage": "exceptional"}, "Etapa: Riesgos excepcionales"),
        (
            "fruit-2024",
            "farm_deductibles",
            {"level": "2", "farm_type": "4"},
            "explotación: 4 · Nivel de riesgo: 2",
        ),
        ("fruit-2024", "farm_types", {"main_species_pct": ">=40 <=70"}, "Especie mayoritaria (%): 40"),
        ("fruit-2024", "end_dates", {"crop": "pear"}, "Cultivo: Pera"),
        ("fruit-2024", "classes", {"crop": "plum", "frost_option": "excluded"}, "Módulo: P"),
        ("fruit-2024", "periods", {"risk": "fruit_set"}, "Falta de cuajado"),
        ("fruit-2024", "risks", {"risk": "drought"}, "Sequía"),
        ("fruit-2024", "clauses", {"procedure": "equity"}, "Regla de equidad"),
        ("fruit-2024", "parameters", {"parameter": "cover_months"}, "(meses)"),
        ("fruit-2024", "penalties", {"extent_pct": ">=5 <=25"}, "Alcance (%): 5"),
        ("nuts-2021", "guaranteed_shares", {"pct": "60"}, "Garantizado: 60"),
        ("nuts-2021", "floors", {"pct": "10"}, "Etapa"),
        ("grape-2022", "bunch_tables", {"phase": "before-set set-to-veraison after-veraison"}, "Fase"),
        ("grape-2022", "berry_factors", {"berries": ">150"}, "Granos"),
        ("grape-2022", "bunch_curves", {"curve": "table_iv", "quantity_pct": "100"}, "table_iv"),
    ],
)
def test_a_deleted_row_leaves_a_gap_that_is_described(plan, table, cells, case):
    faults = errors(without(shipped(plan), table, **cells), table)
    assert any("falta una fila" in fault.message and case in fault.message for fault in faults)


@pytest.mark.parametrize("table", ["comarca_levels", "frost_deductibles"])
def test_the_row_for_every_other_place_is_needed(table):
    rows = [row for row in shipped() if row.table != table or "province" in row.cells]
    assert errors(rows, table)


@pytest.mark.parametrize(
    "table",
    ["modules", "terms", "farm_deductibles", "farm_types", "fruit_set_areas", "tree_losses", "clauses"],
)
def test_a_table_that_the_plan_needs_cannot_be_empty(table):
    assert "vacía" in errors([row for row in shipped() if row.table != table], table)[0].message


def test_a_choice_without_terms_is_a_gap_unless_it_is_barred():
    rows = changed(shipped(), "options", {"option": "hail"}, offered="damage-10 absolute-15 flat-30")
    assert errors(rows, "terms")
    assert check([*rows, new_row("bars", bar="closed", hail_option="flat-30", reason="No se ofrece")]) == []


def test_a_new_module_needs_stages():
    rows = [*shipped("nuts-2021"), new_row("modules", module="9", name="Nuevo")]
    assert "Módulo: 9" in errors(rows, "stages")[0].message


def test_terms_by_crop_cannot_serve_a_farm_of_several_crops():
    every_crop = " ".join(row.cells["crop"] for row in shipped() if row.table == "crops")
    rows = changed(
        shipped(), "terms", {"stage": "farm", "farm_deductible_option": "flat-30"}, crop=every_crop
    )
    assert "Cultivo: sin indicar" in errors(rows, "terms")[0].message


@pytest.mark.parametrize(
    ("table", "where", "cells", "message"),
    [
        ("terms", HAIL_TERMS, {"deductible": "120"}, "de 0 a 100"),
        ("terms", HAIL_TERMS, {"crop": "banana"}, "«banana» no está en la tabla «Cultivos»"),
        ("tree_losses", {"dead_pct": ">=20"}, {"dead_pct": ">20 <=20"}, "ningún valor"),
        ("terms", HAIL_TERMS, {"holder_loss": ">1 <2"}, "ningún valor"),
        ("stages", {"stage": "hail"}, {"carry": "nothing"}, "«nothing» no está"),
        ("stages", {"stage": "hail"}, {"carry": "exceptional"}, "se liquida después"),
        ("stages", {"stage": "hail"}, {"carry": "hail"}, "a sí misma"),
        ("stages", {"stage": "hail"}, {"risks": "hail fire"}, "ya liquida en el mismo módulo: Incendio"),
        ("stages", {"stage": "plantation"}, {"settles": "installations"}, "una a una"),
        ("installations", {"kind": "pump"}, {"full_value_age": "11"}, "edad máxima"),
        ("periods", {"risk": "fruit_set"}, {"starts": "2025-05-02", "ends": "2025-05-01"}, "posterior"),
        ("periods", {"risk": "fruit_set"}, {"starts": "2026-03-01"}, "final de garantías del cultivo"),
        ("parameters", {"parameter": "cover_months"}, {"value": "1.5"}, "entero de meses"),
        ("parameters", {"parameter": "salvage_limit_pct"}, {"value": "500"}, "pasar de 100"),
    ],
)
def test_an_impossible_value_is_an_error(table, where, cells, message):
    assert any(message in fault.message for fault in errors(changed(shipped(), table, where, **cells), table))


def test_a_deductible_above_its_minimum_is_only_a_warning():
    rows = changed(shipped(), "terms", {"stage": "exceptional"}, deductible="25")
    [fault] = check(rows)
    assert fault.is_warning
    assert by_table(rows)["terms"][fault.row - 1] is find(rows, "terms", stage="exceptional")
