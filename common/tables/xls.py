"""The cells of an Excel 97 workbook. Unlike calamine, xlrd tells percentages and errors apart."""

import io

import xlrd

from common.tables import limits
from common.tables.cells import Cell, Grid, Unreadable, is_percent_format, spreadsheet_cell


def read_xls(content: bytes) -> dict[str, Grid]:
    # Left alone, xlrd prints its warnings on standard output.
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    sheets = [sheet for sheet in book.sheets() if not sheet.visibility]
    limits.check_extent(rows=0, cells=sum(sheet.nrows * sheet.ncols for sheet in sheets))
    percent_formats = {
        key for key, entry in book.format_map.items() if is_percent_format(entry.format_str or "")
    }
    percent_styles = {style.xf_index for style in book.xf_list if style.format_key in percent_formats}
    return {
        sheet.name: [
            [_cell(cell, book, percent=cell.xf_index in percent_styles) for cell in row]
            for row in sheet.get_rows()
        ]
        for sheet in sheets
    }


def _cell(cell: xlrd.sheet.Cell, book: xlrd.Book, *, percent: bool) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_ERROR:
            return Unreadable(xlrd.error_text_from_code[int(cell.value)])
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_DATE:
            try:
                return spreadsheet_cell(xlrd.xldate_as_datetime(float(cell.value), book.datemode))
            except OverflowError:
                return Unreadable(str(cell.value))
    return spreadsheet_cell(cell.value, percent=percent)
