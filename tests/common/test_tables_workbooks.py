import io
from datetime import date
from decimal import Decimal
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from xlsxwriter import Workbook

from common.problems import Refused
from common.tables import Column, Kind, Percentage, limits, read_sheets, read_table, write_xlsx

COLUMNS = [
    Column("poliza", required=True),
    Column("kg", Kind.NUMBER),
    Column("dano_pct", Kind.PERCENT),
    Column("fecha", Kind.DATE),
    Column("helada", Kind.FLAG),
]
HEADER = ["Póliza", "kg", "Daño %", "fecha", "helada"]


def xlsx(fill, **options):
    output = io.BytesIO()
    with Workbook(output, {"in_memory": True, **options}) as book:
        fill(book.add_worksheet(), lambda code: book.add_format({"num_format": code}))
    return output.getvalue()


def zipped(parts):
    output = io.BytesIO()
    with ZipFile(output, "w", ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return output.getvalue()


def ods(*rows):
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": "<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="Hoja">{"".join(rows)}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def ods_row(*cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{"".join(cells)}</table:table-row>'


def ods_cell(kind, value, extra=""):
    attribute = "value" if kind in {"float", "percentage"} else f"{kind}-value"
    return f'<table:table-cell office:value-type="{kind}" office:{attribute}="{value}" {extra}/>'


def fill_appraisals(sheet, style):
    sheet.write("B1", "Campaña de ejemplo")
    sheet.write_row("B3", HEADER)
    sheet.write_column("B4", ["A-1", "A-2", "A-3"])
    sheet.write_column("C4", [100.3 - 100, 12.5])
    sheet.write_formula("C6", "=1/0", None, "#DIV/0!")
    sheet.write("D4", 0.25, style("0%"))
    sheet.write_formula("D5", "=0.29/4", style("0.00 %"), 0.0725)
    sheet.write("D6", 25, style('0" %"'))
    sheet.write_column("E4", [date(2025, 8, 7)] * 3, style("dd/mm/yyyy"))
    sheet.write_column("F4", [True, False, False])


def ods_appraisals():
    day = ods_cell("date", "2025-08-07")
    yes, no = ods_cell("boolean", "true"), ods_cell("boolean", "false")
    error = ods_cell("string", "", 'calcext:value-type="error"')
    return ods(
        ods_row("<table:table-cell/>", repeats=2),
        ods_row(*(ods_cell("string", title) for title in HEADER)),
        ods_row(
            ods_cell("string", "A-1"), ods_cell("float", 0.1 + 0.2), ods_cell("percentage", 0.25), day, yes
        ),
        ods_row(ods_cell("string", "A-2"), ods_cell("float", 12.5), ods_cell("percentage", 0.0725), day, no),
        ods_row(ods_cell("string", "A-3"), error, ods_cell("float", 25), day, no),
        ods_row('<table:table-cell table:number-columns-repeated="1024"/>', repeats=1_048_570),
    )


every_format = pytest.mark.parametrize(
    "content",
    [
        xlsx(fill_appraisals),
        xlsx(fill_appraisals, date_1904=True),
        (Path(__file__).parent / "data" / "appraisals.xls").read_bytes(),
        ods_appraisals(),
    ],
    ids=["xlsx", "xlsx-1904", "xls", "ods"],
)


@every_format
def test_cells_are_read_as_shown_and_an_error_is_not_a_blank(content):
    table = read_table(content, COLUMNS)
    day = date(2025, 8, 7)
    assert {row.number: list(row.values.values()) for row in table.rows} == {
        4: ["A-1", Decimal("0.3"), 25, day, True],
        5: ["A-2", Decimal("12.5"), Decimal("7.25"), day, False],
        6: ["A-3", None, 25, day, False],
    }
    assert [(problem.row, problem.field) for problem in table.problems] == [(6, "kg")]


@every_format
def test_a_truncated_workbook_is_refused(content):
    with pytest.raises(Refused, match="dañado, incompleto"):
        read_table(content[: len(content) // 3], COLUMNS)


def test_repeated_ods_cells_are_all_percentages():
    twice = ods_cell("percentage", 0.07, 'table:number-columns-repeated="2"')
    assert read_sheets(ods(ods_row(twice, repeats=2))) == {"Hoja": [[Percentage(Decimal(7))] * 2] * 2}


def test_cells_that_would_be_misread_are_problems():
    def fill(sheet, style):
        sheet.write_row("A1", HEADER)
        sheet.write("A2", 22264000000020000100003)
        sheet.write("B2", 0.5, style("0%"))
        sheet.write("C2", date(2025, 5, 12), style("d-mmm"))
        sheet.write("D2", 2025)
        sheet.write_formula("B3", "=1+1", None, "")

    assert [row.faulty for row in read_table(xlsx(fill), COLUMNS).rows] == [
        ("poliza", "kg", "dano_pct", "fecha"),
        ("poliza", "kg"),
    ]


def test_a_numeric_code_is_text_and_a_bare_serial_is_a_date():
    [row] = read_table(write_xlsx({"Hoja": (["poliza", "fecha"], [[1001, 45658]])}), COLUMNS).rows
    assert (row["poliza"], row["fecha"]) == ("1001", date(2025, 1, 1))


def test_the_table_is_found_among_other_sheets():
    sheets = {"Léame": (["Póliza"], [["Su número"]]), "Datos": (HEADER, [["A"]]), "Plantilla": (HEADER, [])}
    assert [row["poliza"] for row in read_table(write_xlsx(sheets), COLUMNS).rows] == ["A"]


def test_a_table_spread_over_two_sheets_is_refused():
    with pytest.raises(Refused, match="«Huesca», «Lleida»"):
        read_table(write_xlsx({"Huesca": (HEADER, [["A"]]), "Lleida": (HEADER[:2], [["B"]])}), COLUMNS)


def test_a_stray_cell_far_from_the_table_is_refused_before_it_fills_memory():
    with pytest.raises(Refused, match="celdas"):
        read_sheets(xlsx(lambda sheet, style: (sheet.write("A1", 1), sheet.write("XFD900000", 1))))


def test_a_workbook_that_unpacks_beyond_the_cap_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    with pytest.raises(Refused, match="1 MB al descomprimirlo"):
        read_sheets(ods(" " * limits.MEGABYTE))


def test_another_kind_of_archive_is_refused():
    with pytest.raises(Refused, match="no es una hoja de cálculo"):
        read_sheets(zipped({"datos.csv": "poliza\nA\n"}))
