import io
from datetime import date
from decimal import Decimal
from zipfile import ZipFile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from common.problems import Refused
from common.tables import Column, Kind, read_sheets, read_table, table_from_cells, write_csv, write_xlsx

COLUMNS = [
    Column("texto"),
    Column("importe", Kind.NUMBER),
    Column("parcela", Kind.INTEGER),
    Column("fecha", Kind.DATE),
    Column("helada", Kind.FLAG),
]
HEADER = [column.name for column in COLUMNS]


def as_csv(rows):
    stream = io.StringIO()
    write_csv(stream, HEADER, rows)
    return stream.getvalue().encode()


def as_xlsx(rows):
    return write_xlsx({"Datos": (HEADER, rows)})


def loaded(content):
    table = read_table(content, COLUMNS)
    assert table.problems == []
    return [tuple(row.values.values()) for row in table.rows]


both_formats = pytest.mark.parametrize("export", [as_csv, as_xlsx])


def test_csv_is_written_for_spanish_excel():
    assert as_csv([["=1+1", Decimal("-1234.50"), 40000, date(2025, 8, 7), True]]).decode() == (
        "\ufefftexto;importe;parcela;fecha;helada\r\n'=1+1;-1234,50;40000;07/08/2025;Sí\r\n"
    )


def test_xlsx_text_never_becomes_a_formula():
    content = as_xlsx([["=1+1"], ["{=1+1}"]])
    assert b"<f" not in ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")


@both_formats
@pytest.mark.parametrize(
    "text", ["=1+1", "+34 600", "-x", "@a", "'=1", "'t Hof", 'a;"b"\nc', "007", "<r>a&b</r>", "_x000D_"]
)
def test_awkward_text_loads_back(export, text):
    rows = [(text, None, 1, None, False)]
    assert loaded(export(rows)) == rows


@both_formats
@pytest.mark.parametrize("amount", ["12.500", "-1.234", "12345678901234567.89", "0.000000000001", "1E+3"])
def test_awkward_numbers_load_back(export, amount):
    rows = [(None, Decimal(amount), None, None, None)]
    assert loaded(export(rows)) == rows


@both_formats
@settings(derandomize=True, deadline=None, database=None, max_examples=40)
@given(
    rows=st.lists(
        st.tuples(
            st.text("añ€=+-@';,\"\n\t 1").map(lambda text: text.strip() or None),
            st.integers(0, 6).flatmap(lambda places: st.decimals(-(10**10), 10**10, places=places)),
            st.integers(-(10**17), 10**17),
            st.none() | st.dates(date(1900, 1, 1), date(2199, 12, 31)),
            st.none() | st.booleans(),
        ),
        max_size=4,
    )
)
def test_an_export_loads_back_unchanged(export, rows):
    assert loaded(export(rows)) == rows


def test_each_sheet_of_a_workbook_can_be_read_on_its_own():
    sheets = read_sheets(write_xlsx({"Uno": (["texto"], [["a"]]), "Dos": (["parcela"], [[2]])}))
    assert sheets == {"Uno": [["texto"], ["a"]], "Dos": [["parcela"], [2]]}
    assert table_from_cells(sheets["Dos"], COLUMNS).rows[0]["parcela"] == 2


def test_text_too_long_for_excel_is_refused_rather_than_cut():
    with pytest.raises(Refused, match="fila 2, texto"):
        as_xlsx([["a" * 40_000]])
