"""The cells of an Excel 97 workbook. Unlike calamine, xlrd tells percentages and errors apart."""

import io
import struct
from collections import defaultdict
from typing import Any

import xlrd

from common.tables import limits
from common.tables.cells import UNCALCULATED, Cell, Unreadable, spreadsheet_cell
from common.tables.number_formats import number_cell
from common.tables.sheet import EPOCH_1900, EPOCH_1904, Calculation, Merge, Sheet

# The records that xlrd passes over.
_FORMULA, _END, _CALCULATION_MODE, _UNCALCULATED, _FILTER_MODE, _ROW_INDEX = (
    0x06,
    0x0A,
    0x0D,
    0x5E,
    0x9B,
    0xD7,
)


def read_xls(content: bytes, *, with_hidden: bool = False) -> dict[str, Sheet]:
    # Left alone, xlrd prints its warnings on standard output.
    with xlrd.open_workbook(
        file_contents=content, formatting_info=True, logfile=io.StringIO(), on_demand=True
    ) as book:
        sources = [source for source in book.sheets() if with_hidden or not source.visibility]
        limits.check_extent(rows=0, cells=sum(source.nrows * source.ncols for source in sources))
        return {source.name: _sheet(book, source) for source in sources}


def _sheet(book: Any, source: Any) -> Sheet:
    records = _records(book.mem, book._sh_abs_posn[source.number])
    formulas = {struct.unpack_from("<HH", record) for record in records[_FORMULA]}
    codes = [
        getattr(book.format_map.get(it.format_key), "format_str", None) or "General" for it in book.xf_list
    ]
    sheet = Sheet(is_hidden=bool(source.visibility))
    sheet.epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    if records[_UNCALCULATED]:
        sheet.calculation = Calculation.PENDING
    elif b"\0\0" in records[_CALCULATION_MODE]:
        sheet.calculation = Calculation.MANUAL

    def cell_of(cell: Any, *, is_formula: bool) -> Cell:
        match cell.ctype:
            case xlrd.XL_CELL_ERROR:
                return Unreadable(xlrd.error_text_from_code[int(cell.value)])
            case xlrd.XL_CELL_BOOLEAN:
                return bool(cell.value)
            case xlrd.XL_CELL_DATE | xlrd.XL_CELL_NUMBER:
                code = "d/m/y" if cell.ctype == xlrd.XL_CELL_DATE else codes[cell.xf_index]
                return number_cell(cell.value, code, sheet.epoch, is_computed=is_formula)
        # Spreadsheets index their rows. A library that does not has not calculated anything either.
        if is_formula and not cell.value and not records[_ROW_INDEX]:
            return UNCALCULATED
        return spreadsheet_cell(cell.value)

    for row, cells in enumerate(source.get_rows()):
        sheet.append([cell_of(cell, is_formula=(row, place) in formulas) for place, cell in enumerate(cells)])
    for row, info in source.rowinfo_map.items():
        if info.hidden:
            (sheet.folded_rows if info.outline_level or records[_FILTER_MODE] else sheet.hidden_rows).add(
                row + 1
            )
    sheet.spread(
        Merge(range(top, bottom), range(left, right)) for top, bottom, left, right in source.merged_cells
    )
    return sheet


def _records(stream: bytes, position: int) -> dict[int, list[bytes]]:
    """The first bytes of each record of the sheet that starts there, by its code."""
    records, code = defaultdict(list), None
    while code != _END:
        code, length = struct.unpack_from("<HH", stream, position)
        if code in (_FORMULA, _CALCULATION_MODE, _UNCALCULATED, _FILTER_MODE, _ROW_INDEX):
            records[code].append(stream[position + 4 : position + 4 + min(length, 4)])
        position += 4 + length
    return records
