import io
from datetime import date
from decimal import Decimal

import pytest
import xlwt

from common.problems import Refused
from common.tables import Column, Kind, read_table
from common.tables.marked_copy import save_marked_copy
from tests.common.test_tables_workbooks import ods, ods_cell, ods_row, xlsx


def from_text(kind, *cells, encoding="utf-8", **options):
    return read_table("\n".join(["n", *cells]).encode(encoding), [Column("n", kind, **options)])


def sheet_of(*cells, **options):
    """Each cell is a value and its format, and then the result if it is a formula."""

    def fill(sheet, style):
        sheet.write("A1", "n")
        for row, (value, code, *result) in enumerate(cells, start=1):
            sheet.write(row, 0, value, style(code), *result)

    return xlsx(fill, **options)


def xls_of(value, code="General"):
    output, book = io.BytesIO(), xlwt.Workbook()
    sheet = book.add_sheet("Hoja")
    sheet.write(0, 0, "n")
    sheet.write(1, 0, value, xlwt.easyxf(num_format_str=code))
    book.save(output)
    return output.getvalue()


def ods_of(attributes, shown=""):
    cell = f"<table:table-cell {attributes}>{shown}</table:table-cell>"
    return ods(ods_row(ods_cell("string", "n")), ods_row(cell))


def read(content, kind, **options):
    return read_table(content, [Column("n", kind, **options)])


def values(table):
    return [row["n"] for row in table.rows]


def rows(problems):
    return [(problem.row, *problem.also) for problem in problems]


@pytest.mark.parametrize(
    ("content", "shown"),
    [
        (sheet_of((123, "000000")), "000123"),
        (sheet_of((123, '"P-"0000')), "P-0123"),
        (sheet_of((25123, r"00\/0000")), "02/5123"),
        (sheet_of((1234, "#,##0.00")), "1234"),
        (xls_of(123, "000000"), "000123"),
        (ods_of('office:value-type="float" office:value="123"', "<text:p>000123</text:p>"), "000123"),
        (b'n\n="000123"', "000123"),
    ],
    ids=range(7),
)
def test_a_code_is_read_as_its_format_shows_it_and_so_is_its_marked_copy(content, shown):
    save_marked_copy(copy := io.BytesIO(), content, {"n": "n"}, [])
    assert values(read(content, Kind.TEXT)) == values(read(copy.getvalue(), Kind.TEXT)) == [shown]


def test_a_formatted_number_is_still_a_number_in_a_column_of_numbers():
    assert values(read(sheet_of((123, "000000")), Kind.INTEGER)) == [123]
    assert values(read(sheet_of((123, '0" kg"')), Kind.VERBATIM)) == ["123"]


def test_scientific_notation_is_refused_where_digits_matter():
    assert values(from_text(Kind.TEXT, "2,23E+22", "1E5")) == [None, "1E5"]
    assert values(from_text(Kind.INTEGER, "1.23E+05", "3.00E+02")) == [None, 300]
    quantity = from_text(Kind.NUMBER, "1,23E+05")
    assert (values(quantity), rows(quantity.warnings)) == ([123000], [(2,)])


def test_a_date_in_a_column_of_texts_warns():
    assert rows(read(sheet_of((date(2025, 3, 1), "d-mmm")), Kind.TEXT).warnings) == [(2,)]


def test_an_errors_text_is_no_name():
    assert values(from_text(Kind.TEXT, "#N/A", "#¡REF!", "#¿NOMBRE?", "#####", "#12")) == [None] * 4 + ["#12"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (sheet_of(("=1+1", "0"), (5, "0"), ("=2+2", "0%")), (2, 4)),
        (sheet_of(("=1+1", "0", ""), ("=2+2", "0", "")), (2, 3)),
        (xls_of(xlwt.Formula("1+1")), (2,)),
        (ods_of('table:formula="of:=1+1"'), (2,)),
    ],
    ids=["zeros", "blanks", "xls", "ods"],
)
def test_formulas_never_calculated_are_one_problem_for_the_column(content, expected):
    table = read(content, Kind.PERCENT)
    assert rows(table.problems) == [expected]
    assert "sin calcular" in table.problems[0].message
    assert tuple(row.number for row in table.rows if row.faulty) == expected


def test_formulas_that_all_give_zero_in_a_calculated_workbook_warn():
    table = read(ods_of('table:formula="of:=1-1" office:value-type="float" office:value="0"'), Kind.NUMBER)
    assert (values(table), rows(table.warnings)) == ([0], [(2,)])


def test_a_fraction_among_percentages_is_refused():
    table = read(sheet_of((0.3, "0%"), (0.005, "0.0%"), (0.25, "General"), (40, "General")), Kind.PERCENT)
    assert (values(table), rows(table.problems)) == ([30, Decimal("0.5"), None, 40], [(4,)])
    assert rows(from_text(Kind.VERBATIM, "30 %", "0,25").problems) == [(3,)]


def test_fractions_among_bare_numbers_are_one_warning():
    table = from_text(Kind.PERCENT, "30", "0,25", "0", "0,5")
    assert (table.problems, rows(table.warnings)) == ([], [(3, 5)])
    assert "no 0,25" in table.warnings[0].message


def test_computed_decimals_are_rounded_half_up_and_typed_ones_are_left_alone():
    content = sheet_of(("=1/8", "0.00", 0.125), (100 / 3, "0.00"), (12.345, "0.00"))
    table = read(content, Kind.NUMBER, places=2)
    assert values(table) == [Decimal("0.13"), Decimal("33.33"), Decimal("12.345")]
    assert rows(table.warnings) == [(2, 3)]
    assert values(from_text(Kind.VERBATIM, "66,6666666667 %", places=6)) == ["66,666667 %"]


def test_a_bare_serial_follows_the_workbooks_date_system_and_names_the_date():
    table = read(sheet_of((45658 - 1462, "General"), date_1904=True), Kind.DATE)
    assert values(table) == [date(2025, 1, 1)]
    assert "01/01/2025" in table.warnings[0].message


def test_dates_with_the_month_first_are_one_problem():
    assert rows(from_text(Kind.DATE, "06/17/2025", "06/05/2025", "5/20/2025").problems) == [(2, 4)]


def test_dates_that_a_spreadsheet_may_have_swapped_warn():
    def warnings(day):
        return rows(read(sheet_of((day, "m/d/yy"), ("17/06/2025", "@")), Kind.DATE).warnings)

    assert (warnings(date(2025, 5, 6)), warnings(date(2025, 5, 20))) == ([(2,)], [])


@pytest.mark.parametrize(
    ("line", "warns"), [("05/06/2025;1.5", True), ("05/06/2025;1,5", False), ("17/06/2025;1.5", False)]
)
def test_ambiguous_dates_warn_among_english_numbers(line, warns):
    table = read_table(f"n;kg\n{line}".encode(), [Column("n", Kind.DATE), Column("kg", Kind.NUMBER)])
    assert bool(table.warnings) is warns


@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman", "cp850"])
@pytest.mark.parametrize(
    "name", ["García", "González", "Muñoz", "José", "Díaz", "Jesús", "MARTÍN", "Ángel", "Lluís", "Llorenç"]
)
def test_one_accent_tells_the_encoding(name, encoding):
    table = from_text(Kind.TEXT, name, encoding=encoding)
    assert (values(table), len(table.warnings)) == ([name], encoding != "cp1252")


@pytest.mark.parametrize(
    "text", ["Bellcaire d’Urgell", "l’Horta", "Pérez–Gil", "5 €", "Nº 3", "etc…", "João"]
)
def test_windows_punctuation_is_not_taken_for_another_encodings_letters(text):
    assert values(from_text(Kind.TEXT, text, encoding="cp1252")) == [text]


def test_utf8_that_was_read_as_windows_is_put_right():
    assert values(from_text(Kind.TEXT, "BegoÃ±a", "dâ€™Urgell", "SÃO")) == ["Begoña", "d’Urgell", "SÃO"]


@pytest.mark.parametrize(
    "content", [b'<?xml version="1.0"?>\n<Workbook><Table/></Workbook>', b"MIME-Version: 1.0\n\n<table>"]
)
def test_other_excel_formats_are_told_to_be_saved_as_xlsx(content):
    with pytest.raises(Refused, match="guárdelo como XLSX"):
        read(content, Kind.TEXT)
