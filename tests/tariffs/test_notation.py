import pytest

from common.problems import Refused
from tariffs.rulebook.entries import all_columns, texts_of
from tariffs.rulebook.notation import Notation
from tariffs.rulebook.tables import SPECS
from tariffs.services.places import place_names
from tests.tariffs.editing import PLANS, find, new_row, shipped

PLACES = {("province", ""): {"22": "Huesca", "25": "Lleida"}, ("comarca", "25"): {"9": "Segrià"}}


def read(table, column, typed):
    rows = shipped()
    return Notation(rows, PLACES).read_row(SPECS[table], {column: typed}, find(rows, table)).cells.get(column)


@pytest.mark.parametrize("plan", PLANS)
def test_every_shipped_cell_is_read_back_as_it_was_stored(office, plan):
    notation = Notation(shipped(plan), place_names())
    for row in shipped(plan):
        spec = SPECS[row.table]
        shown = {column.name: notation.show(spec, column, texts_of(row)) for column in all_columns(spec)}
        assert notation.read_row(spec, shown) == row


@pytest.mark.parametrize(
    ("table", "column", "stored", "shown"),
    [
        ("tree_losses", "dead_factor", "1.5", "1,5"),
        ("tree_losses", "dead_factor", "1.125", "1,125"),
        ("tree_losses", "spread", "yes", "Sí"),
        ("farm_types", "insured_value", "<=300000", "≤ 300.000"),
        ("farm_types", "main_species_pct", ">=40 <=70", "≥ 40 ≤ 70"),
        ("end_dates", "ends", "chosen 2025-10-31", "La fecha elegida en la parcela; 31/10/2025"),
        ("next_crop", "harvested_on", "<2025-06-30", "< 30/06/2025"),
        ("caps", "risk", "frost fruit_set", "Helada; Falta de cuajado"),
        ("classes", "crop", "peach apple", "Melocotón; Manzana de mesa"),
        ("classes", "module", "1 PM", "1; PM"),
        ("crops", "crop", "peach", "peach"),
        ("terms", "deductible", "frost_deductibles", "Según cultivo y ámbito"),
        ("comarca_levels", "province", "25 22", "25 (Lleida); 22 (Huesca)"),
    ],
)
def test_cells_are_shown_and_typed_in_spanish(table, column, stored, shown):
    spec = SPECS[table]
    assert Notation(shipped(), PLACES).show(spec, spec.columns[column], {column: stored}) == shown
    assert read(table, column, shown) == stored


def test_a_comarca_is_named_by_the_province_of_its_row():
    spec, notation = SPECS["comarca_levels"], Notation([], PLACES)
    typed = {"comarca": "segria; 7", "province": "Lleida", "level": "3", "clause": "II", "basis": "Impreso"}
    cells = notation.read_row(spec, typed).cells
    assert cells == {"comarca": "9 7", "province": "25", "level": "3"}
    assert notation.show(spec, spec.columns["comarca"], cells) == "9 (Segrià); 7"
    assert notation.show(spec, spec.columns["comarca"], cells | {"province": "22"}) == "9; 7"


@pytest.mark.parametrize(
    ("table", "column", "typed", "stored"),
    [
        ("terms", "deductible", " 12.5 % ", "12.5"),
        ("classes", "crop", "melocoton, PERA", "peach pear"),
        ("comarca_levels", "comarca", "1 2 3", "1 2 3"),
        ("farm_types", "main_species_pct", ">=40 y <70,5", ">=40 <70.5"),
        ("farm_types", "insured_value", "300 000", "300000"),
        ("end_dates", "ends", "1 de octubre de 2025", "2025-10-01"),
    ],
)
def test_other_clear_spellings_are_understood(table, column, typed, stored):
    assert read(table, column, typed) == stored


@pytest.mark.parametrize(
    ("table", "column", "typed", "hint"),
    [
        ("terms", "deductible", "101", "de 0 a 100"),
        ("terms", "deductible", "10; 20", "de 0 a 100"),
        ("terms", "deductible", "", "falta el valor"),
        ("terms", "clause", "x" * 201, "200"),
        ("comarca_levels", "comarca", "1,5", "entero"),
        ("comarca_levels", "province", "25 (Huesca)", "concuerdan"),
        ("classes", "crop", "Platano", "Albaricoque; Ciruela"),
        ("classes", "crop", ";", "Albaricoque; Ciruela"),
        ("end_dates", "ends", "31/02/2025", "fecha que exista"),
        ("farm_types", "main_species_pct", "40 < 70", "signo"),
        ("farm_types", "main_species_pct", ">", "de 0 a 100"),
        ("tree_losses", "dead_factor", "80 %", "porcentaje"),
    ],
)
def test_a_bad_cell_is_refused_with_what_would_be_accepted(table, column, typed, hint):
    with pytest.raises(Refused) as refused:
        read(table, column, typed)
    [problem] = refused.value.problems
    assert problem.field == column
    assert hint in problem.message


def test_codes_that_share_a_name_are_shown_as_codes():
    crops = [new_row("crops", crop=code, name="Pera") for code in ("early", "late")]
    spec = SPECS["classes"]
    assert Notation(crops).show(spec, spec.columns["crop"], {"crop": "early late"}) == "early; late"
