"""Exports that open correctly in Spanish Excel, and load back unchanged."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from itertools import chain, islice
from typing import IO, Any, Protocol

from xlsxwriter import Workbook

from common.parsing.dates import YEARS
from common.problems import Problem, Refused
from common.tables.cells import SPREADSHEET_DECIMALS, SPREADSHEET_DIGITS, as_text
from common.tables.delimited import FORMULA_START
from common.translation import gettext as _

LONGEST_SHEET_NAME = 31
Value = str | int | Decimal | bool | date | None
Rows = Iterable[Sequence[Value]]
Sheets = Mapping[str, tuple[Sequence[str], Rows]]
Styles = Callable[[str], Any]
"""Gives the cell format for a number format."""

LOW_MEMORY = {"constant_memory": True, "remove_timezone": True, "use_zip64": True}
"""Each row goes to disk as the next one starts."""

_LOOKS_LIKE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2},[0-9]{3}")
_MIN_COLUMN_WIDTH = 14
_ROWS_IN_A_PIECE = 500


class TextStream(Protocol):
    def write(self, text: str, /) -> object: ...


def write_csv(stream: TextStream, header: Sequence[str], rows: Rows) -> None:
    """Write to a text stream that encodes as UTF-8 and leaves line ends alone."""
    # The mark goes out with the header: a command's output ends every write with a new line.
    first_line = io.StringIO()
    csv.writer(first_line, delimiter=";").writerow(map(_csv_field, header))
    stream.write(f"\ufeff{first_line.getvalue()}")
    csv.writer(stream, delimiter=";").writerows(map(_csv_field, row) for row in rows)


def csv_pieces(header: Sequence[str], rows: Rows) -> Iterator[str]:
    """What `write_csv` writes, a few rows at a time."""
    piece, remaining = io.StringIO(), iter(rows)
    write_csv(piece, header, ())
    while text := piece.getvalue():
        yield text
        piece = io.StringIO()
        some = islice(remaining, _ROWS_IN_A_PIECE)
        csv.writer(piece, delimiter=";").writerows(map(_csv_field, row) for row in some)


def _csv_field(value: Value) -> str:
    if isinstance(value, str):
        return f"'{value}" if FORMULA_START.match(value) else value
    text = _shown(value)
    # 12,500 could be read back as twelve thousand; 12,5000 cannot.
    return f"{text}0" if _LOOKS_LIKE_THOUSANDS.fullmatch(text) else text


def _shown(value: Value) -> str:
    if isinstance(value, bool | str | date | Decimal | None):
        return as_text(value)
    return f"{value:d}"


def write_xlsx(sheets: Sheets) -> bytes:
    output = io.BytesIO()
    save_xlsx(output, sheets, {"in_memory": True, "remove_timezone": True})
    return output.getvalue()


def save_xlsx(output: IO[bytes], sheets: Sheets, options: Mapping[str, bool] = LOW_MEMORY) -> None:
    with Workbook(output, dict(options)) as book:
        style = cache(lambda code: book.add_format({"num_format": code}))
        bold = book.add_format({"bold": True})
        for name, (header, rows) in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for column, title in enumerate(header):
                sheet.set_column(column, column, max(len(title) + 2, _MIN_COLUMN_WIDTH))
            for row, values in enumerate(chain([header], rows)):
                for column, value in enumerate(values):
                    # XlsxWriter reports a cell it cut or dropped only through its return code.
                    if write_cell(sheet, row, column, value, style if row else lambda _code: bold):
                        message = _("El dato no cabe en una hoja de Excel. Exporte a CSV.")
                        raise Refused(Problem(message, row=row + 1, field=header[column]))


def write_cell(sheet: Any, row: int, column: int, value: Value, style: Styles) -> int:
    if value is None:
        return 0
    if isinstance(value, date) and value.year in YEARS[1:]:
        code = "dd/mm/yyyy hh:mm" if isinstance(value, datetime) else "dd/mm/yyyy"
        return sheet.write_datetime(row, column, value, style(code))
    if isinstance(value, int | Decimal) and not isinstance(value, bool):
        whole, _point, decimals = f"{Decimal(value).copy_abs():f}".partition(".")
        if len(whole + decimals) <= SPREADSHEET_DIGITS and len(decimals) <= SPREADSHEET_DECIMALS:
            return sheet.write_number(
                row, column, value, style(f"#,##0.{'0' * len(decimals)}" if decimals else "0")
            )
    text = _shown(value)
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this text for its own XML, and write it unescaped.
        return sheet.write_rich_string(row, column, text[0], text[1], text[2:], style("@"))
    return sheet.write_string(row, column, text, style("@"))
