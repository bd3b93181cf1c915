"""A table that exists only as a spec gets the whole editor, however long it is."""

from itertools import product

import pytest

from office.roles import TARIFF_EDITOR
from tariffs.rulebook import facts
from tariffs.rulebook.cells import AMOUNT, YEARS, Code
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.tables import SECTIONS, SPECS
from tariffs.services.drafts import changes_in, replace_table, table_rows
from tariffs.services.publication import check_version
from tariffs.services.rulebooks import rows_digest
from tariffs.services.workbooks import export_workbook, import_workbook
from tests.tariffs.editing import draft_of, inputs_of, new_row, version_url

pytestmark = pytest.mark.once

SPEC = TableSpec(
    "trial_yields",
    "Rendimientos de ensayo",
    "Por edad y portainjerto.",
    conditions=(Column("age", "Edad", YEARS), Column("rootstock", "Patrón", Code()), facts.PROVINCE),
    values=(Column("kg", "kg/ha", AMOUNT),),
    grid=("age", "rootstock"),
)
AGES = (">=10", "<3", ">=3 <10")


@pytest.fixture
def draft(office, monkeypatch):
    monkeypatch.setitem(SECTIONS, "Ensayos", (SPEC,))
    monkeypatch.setitem(SPECS, SPEC.name, SPEC)
    rows = [
        new_row(SPEC.name, age=age, rootstock=f"r{stock}", province=str(province), kg="12500")
        for province, age, stock in product(range(1, 53), AGES, range(13))
    ]
    replace_table(version=(draft := draft_of()), table=SPEC.name, rows=rows, seen=rows_digest([]), by=None)
    return draft


@pytest.mark.parametrize("query", ["?page=3", "?rows&page=41"])
def test_a_page_of_a_long_table_fits_in_one_request(signed_in, draft, query):
    editor, url = signed_in(TARIFF_EDITOR), version_url("table", draft, SPEC.name) + query
    before, boxes = table_rows(draft, SPEC.name), inputs_of(editor.get(url))
    assert boxes["r2027-kg"] == "12.500"
    assert editor.post(url, boxes | {"r2027-kg": "13.000", "save": ""}).status_code == 302
    *others, last = table_rows(draft, SPEC.name)
    assert (others, last.cells["kg"]) == (before[:-1], "13000")


def test_its_grids_put_ranges_in_order(signed_in, draft):
    page = signed_in(TARIFF_EDITOR).get(version_url("table", draft, SPEC.name))
    panel = page.context["form"].panels[0]
    assert panel.caption == "Provincia: 1 (Álava)"
    assert [side for side, _squares in panel.lines] == ["< 3", "≥ 3 < 10", "≥ 10"]


def test_it_is_checked_compared_and_exported(draft):
    assert (check_version(draft), len(changes_in(draft))) == ([], 52 * 3 * 13)
    assert import_workbook(content=export_workbook(draft), by=None).changes == []
    rows = table_rows(draft, SPEC.name)
    replace_table(version=draft, table=SPEC.name, rows=rows[1:], seen=rows_digest(rows), by=None)
    [gap] = check_version(draft)
    assert gap.message == "falta una fila para Provincia: 1 (Álava) · Patrón: r0 · Edad: 10"
