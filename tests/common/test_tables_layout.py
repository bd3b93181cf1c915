import io
from datetime import date

import pytest
import xlwt

from common.importing.template import blank_workbook
from common.problems import Refused
from common.tables import Column, Kind, TableReader, read_sheets, read_table, write_xlsx
from common.tables.marked_copy import save_marked_copy
from tests.common.test_tables_workbooks import ods, ods_cell, ods_row, xlsx, zipped

COLUMNS = [
    Column("poliza", required=True),
    Column("parcela", Kind.INTEGER, required=True),
    Column("asegurado"),
    Column("kg", Kind.INTEGER, unit="kg"),
    Column("fecha", Kind.DATE),
]
HEADER = "poliza;parcela;asegurado;kg;fecha"
FIRST, SECOND, THIRD = "A-1;1;Ana;100;05/06/2025", "A-1;2;Ana;200;05/06/2025", "B-2;1;Blas;50;17/06/2025"
GRID = [["poliza", "parcela", "kg"], ["A", 1, 10], ["A", 2, 20], ["B", 1, 30]]


def read(*lines):
    return read_table("\n".join(lines).encode(), COLUMNS)


def numbers(table):
    return [row.number for row in table.rows]


def warned(table):
    return [(warning.row, *warning.also) for warning in table.warnings]


def as_xlsx(change, grid=GRID):
    def fill(sheet, style):
        for row, cells in enumerate(grid):
            sheet.write_row(row, 0, cells)
        change(sheet)

    return xlsx(fill)


def as_xls(change):
    output, book = io.BytesIO(), xlwt.Workbook()
    sheet = book.add_sheet("Hoja", cell_overwrite_ok=True)
    for row, cells in enumerate(GRID):
        for place, cell in enumerate(cells):
            sheet.write(row, place, cell)
    change(sheet)
    book.save(output)
    return output.getvalue()


def ods_rows():
    return [ods_row(*(ods_cell("string", cell) for cell in cells)) for cells in GRID]


def ods_hiding(visibility, around="{}"):
    rows = ods_rows()
    rows[2] = around.format(rows[2].replace(" ", f' table:visibility="{visibility}" ', 1))
    return ods(*rows)


def ods_merged():
    top = ods_cell("string", "A", 'table:number-rows-spanned="2"')
    header, _first, _second, last = ods_rows()
    covered = "<table:covered-table-cell/>"
    return ods(header, ods_row(top, ods_cell("float", 1)), ods_row(covered, ods_cell("float", 2)), last)


def filtered(sheet):
    sheet.autofilter("A1:C4")
    sheet.filter_column("B", "x == 1")
    sheet.set_row(2, options={"hidden": True})


@pytest.mark.parametrize(
    "content",
    [
        as_xlsx(lambda sheet: sheet.merge_range("A2:A3", "A")),
        as_xls(lambda sheet: sheet.write_merge(1, 2, 0, 0, "A")),
        ods_merged(),
        b"<table><tr><th>P&oacute;liza<th>parcela<th>kg<tr><td rowspan=2>A<td colspan=2>1<tr><td>2<td>20"
        b"<tr><td>B<td>1</table>",
    ],
    ids=["xlsx", "xls", "ods", "html"],
)
def test_a_merged_cell_applies_to_all_its_rows(content):
    table = read_table(content, COLUMNS)
    assert [(row["poliza"], row["parcela"]) for row in table.rows] == [("A", 1), ("A", 2), ("B", 1)]
    assert table.problems == table.warnings == []


def test_a_merged_header_is_no_row_and_a_cell_merged_across_fills_one_column():
    def merge(sheet):
        for letter, title in zip("ABC", GRID[0], strict=True):
            sheet.merge_range(f"{letter}1:{letter}2", title)
        sheet.merge_range("B4:C4", 1)

    table = read_table(as_xlsx(merge), COLUMNS)
    assert [(row.number, row["kg"]) for row in table.rows] == [(3, 20), (4, None)]


@pytest.mark.parametrize(
    ("content", "by_default"),
    [
        (as_xlsx(lambda sheet: sheet.set_row(2, options={"hidden": True})), [2, 4]),
        (as_xlsx(lambda sheet: sheet.set_row(2, options={"hidden": True, "level": 1})), [2, 3, 4]),
        (as_xlsx(filtered), [2, 3, 4]),
        (as_xls(lambda sheet: setattr(sheet.row(2), "hidden", True)), [2, 4]),
        (ods_hiding("collapse"), [2, 4]),
        (ods_hiding("filter"), [2, 3, 4]),
        (
            ods_hiding("collapse", '<table:table-row-group table:display="false">{}</table:table-row-group>'),
            [2, 3, 4],
        ),
    ],
    ids=["xlsx", "xlsx-outline", "xlsx-filter", "xls", "ods", "ods-filter", "ods-outline"],
)
def test_a_hidden_row_is_named_and_loads_only_if_a_view_hides_it_or_the_user_says_so(content, by_default):
    table = read_table(content, COLUMNS)
    assert (numbers(table), warned(table)) == (by_default, [(3,)])
    assert numbers(read_table(content, COLUMNS, hidden_rows="load")) == [2, 3, 4]
    assert numbers(read_table(content, COLUMNS, hidden_rows="skip")) == [2, 4]


def test_a_marked_copy_keeps_a_hidden_row_hidden():
    copy, content = io.BytesIO(), as_xlsx(lambda sheet: sheet.set_row(2, options={"hidden": True}))
    save_marked_copy(copy, content, {"poliza": "poliza", "parcela": "parcela"}, [])
    assert numbers(read_table(copy.getvalue(), COLUMNS)) == [2, 4]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (HEADER, "repite la cabecera"),
        ("Total;;;300;", "totales"),
        ("TOTAL GENERAL;2;;300;", "totales"),
        ("Total A-1;;;300;", "totales"),
        ("A-1;;Subtotal;300 kg;", "totales"),
        ("A-1;Total;;300;", "totales"),
        (";;;300;", "totales"),
        ("Listado generado el 21/12/2025", "nota"),
        ("```", "nota"),
    ],
)
def test_a_row_that_is_not_data_is_skipped_and_named(line, cause):
    table = read(HEADER, FIRST, SECOND, line, THIRD)
    assert (numbers(table), table.problems, warned(table)) == ([2, 3, 5], [], [(4,)])
    assert cause in table.warnings[0].message


@pytest.mark.parametrize(
    "line",
    [
        "C-3;;Total Frutas SL;300;",
        "A-1;;Total Frutas SL;300;05/06/2025",
        ";;;200;",
        ";3;;;",
        ";;Carmen Ruiz Gil;;",
        "C-3,1,Carmen Ruiz y otros,300,05/06/2025",
    ],
)
def test_a_row_that_could_be_data_is_an_error(line):
    table = read(HEADER, FIRST, SECOND, line, THIRD)
    assert ([problem.row for problem in table.problems], table.warnings) == ([4], [])


def test_subtotals_and_their_total_are_one_warning():
    table = read(HEADER, FIRST, SECOND, "Total A-1;;;300;", THIRD, "Total B-2;;;50;", "Total;;;350")
    assert warned(table) == [(4, 6, 7)]


@pytest.mark.parametrize("line", ["Total;;;350;", "Total;2;;350;"])
def test_a_total_that_differs_from_its_rows_gives_their_sum(line):
    assert "suman 300." in read(HEADER, FIRST, SECOND, line).warnings[-1].message


def test_a_units_row_is_skipped_only_if_they_are_the_columns_units():
    assert warned(read(HEADER, ";nº;;(kg);dd/mm/aaaa", FIRST)) == [(2,)]
    assert read(HEADER, ";;;toneladas;", FIRST).problems


def test_data_above_the_header_warns_and_a_title_is_only_counted():
    [sheet] = read_sheets("\n".join(["Campaña;2025", THIRD, HEADER, FIRST]).encode()).values()
    reader = TableReader(sheet, COLUMNS)
    assert (list(reader.numbers), reader.skipped, [it.row for it in reader.warnings()]) == ([4], 2, [2])


def test_another_table_below_a_blank_row_is_skipped():
    table = read(HEADER, FIRST, "", "Resumen", "Riesgo;Kilos", "Pedrisco;100", "", THIRD)
    assert (numbers(table), table.problems, warned(table)) == ([2, 8], [], [(4, 5, 6)])


@pytest.mark.parametrize("first", [HEADER, "poliza;parcela;titular;kg;fecha"])
def test_a_second_header_in_another_order_is_one_refusal(first):
    with pytest.raises(Refused, match=r"^fila 3: Aquí empieza otra cabecera[^\n]*$"):
        read(first, FIRST, "parcela;poliza;asegurado;kg;fecha", "1;B-2;Blas;50;17/06/2025")


def test_an_untitled_column_that_holds_something_warns():
    table = read_table(as_xlsx(lambda sheet: sheet.write("E3", "revisar")), COLUMNS)
    assert (numbers(table), warned(table)) == ([2, 3, 4], [(3,)])
    assert "columna E" in table.warnings[0].message


def test_several_missing_columns_or_cells_are_one_problem():
    with pytest.raises(Refused, match=r"^fila 1: Faltan columnas obligatorias: poliza, parcela\.[^\n]*$"):
        read("kg", "1")
    table = read(HEADER, ";;Ana;1;")
    assert (len(table.problems), table.rows[0].faulty) == (1, ("poliza", "parcela"))


def test_a_row_read_twice_is_reported_once_and_a_pass_over_values_reports_nothing():
    reader = TableReader([["poliza", "parcela"], ["A", "x"]], COLUMNS)
    assert (list(reader.values("poliza", "parcela", "kg")), reader.problems) == ([(2, ("A", None, None))], [])
    assert reader.row(2) == reader.row(2)
    assert len(reader.problems) == 1


def test_a_sheet_with_a_misspelt_title_is_refused_by_name():
    sheets = {"Junio": (GRID[0], GRID[1:]), "Julio": (["poliza", "parc.", "kg"], GRID[1:])}
    with pytest.raises(Refused, match=r"«Julio».*falta: parcela"):
        read_table(write_xlsx(sheets), COLUMNS)


def test_other_sheets_are_named_except_the_templates_guide():
    table = read_table(write_xlsx({"Datos": (GRID[0], GRID[1:]), "Notas": (["Llamar"], [])}), COLUMNS)
    assert "«Notas»" in table.warnings[0].message
    assert read_table(blank_workbook(COLUMNS, {}), COLUMNS).warnings == []


def test_a_hidden_sheet_is_named_if_it_has_the_tables_columns():
    def add(sheet):
        for name, cells in (("Vieja", GRID[0]), ("Listas", ["uno", "dos"])):
            other = sheet.get_parent().add_sheet(name)
            other.visibility = 1
            for place, cell in enumerate(cells):
                other.write(0, place, cell)
                other.write(1, place, 1)

    [warning] = read_table(content := as_xls(add), COLUMNS).warnings
    assert "«Vieja»" in warning.message
    assert list(read_sheets(content)) == ["Hoja"]
    assert [it.is_hidden for it in read_sheets(content, with_hidden=True).values()] == [False, True, True]


def test_an_xlsx_sheet_is_read_however_its_writer_spells_the_cells():
    cells = (
        '<x:c t="inlineStr"><x:is><x:r><x:t>A_x000D_</x:t></x:r>\n<x:r><x:t>_x005F_x0041_</x:t></x:r>'
        '<x:rPh><x:t>ei</x:t></x:rPh></x:is></x:c><x:c/><x:c t="b"><x:v>1</x:v></x:c>'
        '<x:c t="d"><x:v>2025-06-05T00:00:00Z</x:v></x:c><x:c t="str"><x:f>A1</x:f><x:v/></x:c>'
    )
    content = zipped(
        {
            "xl/workbook.xml": '<workbook><sheet name="H" r:id="a"/></workbook>',
            "xl/_rels/workbook.xml.rels": '<R><Relationship Id="a" Target="/xl/h.xml"/></R>',
            "xl/h.xml": f"<x:sheetData><x:row/><x:row>{cells}</x:row></x:sheetData>",
        }
    )
    assert read_sheets(content) == {"H": [[None] * 4, ["A\r_x0041_", None, True, date(2025, 6, 5)]]}
