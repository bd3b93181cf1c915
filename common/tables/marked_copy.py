"""A copy of a refused sheet, with its faulty cells marked and explained. Once corrected, it loads."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from typing import IO, Any

from xlsxwriter import Workbook

from common.problems import Problem
from common.tables.cells import UNCALCULATED, Cell, Percentage, SheetNumber, Unreadable, formula_result
from common.tables.columns import Column
from common.tables.headers import checked_header
from common.tables.number_formats import format_showing
from common.tables.sheet import EPOCH_1904
from common.tables.sheet_choice import data_sheet
from common.tables.writer import LOW_MEMORY, Styles, write_cell
from common.translation import gettext as _

_FAULTY = {"bg_color": "#FFC7CE", "font_color": "#9C0006"}
_LONGEST_TEXT = 32_767


def save_marked_copy(
    output: IO[bytes], content: bytes, titles: Mapping[str, str], problems: Iterable[Problem]
) -> None:
    """`titles` has the file's own title for each column. Every row keeps its number."""
    columns = [Column(name, required=True, assigned=[title]) for name, title in titles.items()]
    grid = data_sheet(content, columns)
    header = checked_header(grid, columns)
    by_row = defaultdict(list)
    for problem in problems:
        for number in (problem.row, *problem.also):
            by_row[number].append(problem)
    with Workbook(output, {**LOW_MEMORY, "date_1904": grid.epoch == EPOCH_1904}) as book:
        plain = cache(lambda code: book.add_format({"num_format": code}))
        marked = cache(lambda code: book.add_format({"num_format": code} | _FAULTY))
        bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True} | _FAULTY)
        sheet = book.add_worksheet(_("Datos"))
        sheet.set_column(0, 0, 70)
        sheet.set_column(1, len(header.titles), 16)
        sheet.freeze_panes(header.number, 0)
        for row, cells in enumerate(grid):
            found = by_row.get(row + 1, [])
            if row + 1 in grid.hidden_rows and not found:
                sheet.set_row(row, None, None, {"hidden": True})
            # The explanations go first: a title after the last column would hide a row that is too wide.
            if row + 1 == header.number:
                sheet.write_string(row, 0, _("Errores"), bold)
            elif found:
                sheet.write_string(row, 0, _explanation(found, titles), wrapped)
            faulty = {place for problem in found for place in header.positions.get(problem.field, ())}
            for place in faulty:
                sheet.write_blank(row, place + 1, None, marked("General"))
            for place, cell in enumerate(cells):
                is_uncalculated = place in faulty and formula_result(cell) == 0
                _copy(
                    sheet,
                    row,
                    place + 1,
                    UNCALCULATED if is_uncalculated else cell,
                    marked if place in faulty else plain,
                )


def _explanation(problems: list[Problem], titles: Mapping[str, str]) -> str:
    lines = (
        f"{titles.get(problem.field, problem.field)}: {problem.message}" if problem.field else problem.message
        for problem in problems
    )
    return "\n".join(lines)[:_LONGEST_TEXT]


def _copy(sheet: Any, row: int, column: int, cell: Cell, style: Styles) -> None:
    number, code = (cell.points / 100, "0.00####%") if isinstance(cell, Percentage) else (cell, "General")
    if isinstance(cell, SheetNumber) and cell.shown:
        code = format_showing(cell)
    if formula_result(cell):
        # Still a formula, so that it is still rounded.
        sheet.write_formula(row, column, f"={number}", style(code), number)
    elif isinstance(cell, Percentage | SheetNumber):
        sheet.write_number(row, column, number, style(code))
    elif isinstance(cell, Unreadable):
        # As text it could pass for a name; an error is refused again until someone fixes it.
        sheet.write_formula(row, column, "=NA()", style("General"), "#N/A")
    else:
        write_cell(sheet, row, column, cell, style)
