from fractions import Fraction

import pytest

from common.problems import Refused
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.situation import Situation
from tariffs.shipped import shipped_plans


def row(table, clause="Anexo I", basis="printed", **cells):
    return StoredRow(table, cells, clause, basis)


def frost(pct, **cells):
    return row("frost_deductibles", crop="pear", pct=pct, **cells)


def pears(*rows, **facts):
    return Situation(Rulebook("test", rows), crop="pear", **facts)


NESTED = (
    frost("30"),
    frost("25", zone="I II"),
    frost("20", province="25"),
    frost("15", province="25", zone="I"),
    frost("10", province="25", comarca="9"),
)


@pytest.mark.parametrize("rows", [NESTED, NESTED[::-1]])
@pytest.mark.parametrize(
    ("facts", "pct"),
    [
        ({"province": 50}, 30),
        ({"province": 50, "zone": "II"}, 25),
        ({"province": 25, "comarca": 7, "zone": "II"}, 20),
        ({"province": 25, "comarca": 7, "zone": "I"}, 15),
        ({"province": 25, "comarca": 9, "zone": "I"}, 10),
    ],
)
def test_the_most_specific_row_wins_in_any_order(rows, facts, pct):
    assert pears(*rows, **facts).find("frost_deductibles")["pct"] == pct


def test_a_tie_is_an_error_that_names_both_rows():
    rows = frost("30"), frost("10", zone="I II"), frost("20", zone="II III")
    with pytest.raises(
        Refused, match=r"las filas 2 y 3 de la tabla «Franquicias de helada por parcela» empatan.*Zona = II"
    ):
        pears(*rows, zone="II").find("frost_deductibles")


def test_a_tie_among_rows_that_lose_is_harmless():
    rows = frost("30"), frost("20"), frost("10", zone="I")
    assert pears(*rows, zone="I").find("frost_deductibles")["pct"] == 10


def test_a_gap_is_an_error_that_names_the_facts():
    with pytest.raises(Refused, match="no tiene fila para Cultivo = pear, Provincia = 50"):
        pears(frost("20", province="25"), province=50).find("frost_deductibles")


@pytest.mark.parametrize(
    ("extent", "matches"), [(5, False), (Fraction(501, 100), True), (25, True), (26, False), (None, False)]
)
def test_a_range_keeps_its_bounds_exactly_and_an_unknown_fact_is_outside(extent, matches):
    situation = pears(row("penalties", finding="husbandry", extent_pct=">5 <=25", reduction="10"))
    assert bool(situation.search("penalties", finding="husbandry", extent_pct=extent)) is matches


def test_only_the_unofficial_rows_that_were_used_are_gathered():
    situation = pears(
        row("comarca_levels", basis="assumed", province="25", level="3"),
        row("comarca_levels", basis="assumed", level="4"),
        row("farm_deductibles", basis="restored", level="3", pct="25"),
        province=25,
    )
    assert situation.find("farm_deductibles")["pct"] == 25
    assert [(used.spec.name, used.number) for used in situation.unofficial] == [("comarca_levels", 1)]


@pytest.mark.parametrize(
    ("faulty", "column", "cause"),
    [
        (frost("101"), "%", "un número de 0 a 100"),
        (frost("12,5"), "%", "un número de 0 a 100"),
        (frost(""), "%", "falta el valor"),
        (row("frost_deductibles", pct="10"), "Cultivo", "falta el valor"),
        (frost("10", zone="IV"), "Zona", "uno de: I, II, III"),
        (frost("10", zone=">I"), "Zona", "un intervalo"),
        (frost("10", province="53"), "Provincia", "un entero de 1 a 52"),
        (frost("10", province="3 >4"), "Provincia", "un intervalo"),
        (frost("10", extra_early="maybe"), "Recolección anterior al 20 de mayo", "sí (yes) o no"),
        (frost("10", colour="red"), "colour", "no tiene esta columna"),
        (frost("10", clause=" "), "Cláusula", "citar su cláusula"),
        (frost("10", basis="guessed"), "Origen", "printed, restored, assumed, illustrative"),
    ],
)
def test_a_bad_cell_is_refused_with_its_table_row_and_column(faulty, column, cause):
    with pytest.raises(Refused) as refusal:
        Rulebook("test", [row("floors", pct="10"), frost("30"), faulty])
    (problem,) = refusal.value.problems
    assert (problem.row, problem.field) == (2, f"Franquicias de helada por parcela · {column}")
    assert cause in problem.message


def test_every_fault_is_reported_at_once():
    rows = frost("x", zone="IV"), row("end_dates", crop="pear", ends="2025-02-30"), row("prizes")
    with pytest.raises(Refused) as refusal:
        Rulebook("test", rows)
    assert [problem.value for problem in refusal.value.problems] == ["IV", "x", "2025-02-30", "prizes"]


@pytest.mark.parametrize("code", shipped_plans())
def test_a_shipped_row_borrowed_from_another_text_is_marked_as_assumed(code):
    borrowed = [
        stored for stored in shipped_plans()[code].rows if stored.clause.startswith("Línea 300 (2024)")
    ]
    assert [stored for stored in borrowed if stored.basis != "assumed"] == []
