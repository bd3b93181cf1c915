"""The cells of a CSV file."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from common.problems import Problem, Refused
from common.tables import limits
from common.tables.cells import Cell, SharedCells, is_blank, written_cell
from common.tables.columns import Column
from common.tables.encodings import TextFile
from common.tables.headers import ROWS_SEARCHED, find_header
from common.tables.row_shapes import is_note, is_total_label
from common.tables.sheet import Sheet
from common.translation import gettext as _

# Text that a spreadsheet would run is exported behind an apostrophe, which reading takes off again.
FORMULA_START = re.compile(r"['\s]*[=+\-@]")

_DELIMITERS = ";\t,"
_SEP_LINE = re.compile(r'"?sep=([;,|\t])"?[;,\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
# How programs keep Excel from dropping a code's leading zeros.
_QUOTED_FORMULA = re.compile(r'="([^"]*)"\s*')
_SAMPLE_SIZE = 65_536


def read_delimited(content: bytes, columns: Sequence[Column]) -> Sheet:
    file = TextFile(content)
    sample, lines = file.open().read(_SAMPLE_SIZE), file.open()
    if declared := _SEP_LINE.match(sample):
        # Excel hides this line, so it has no row number.
        lines.readline()
        delimiter = declared[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(sample, candidate, columns))
    sheet = _sheet(lines, delimiter)
    if not file.ends_its_line and _ends_short(sheet):
        message = _("El archivo parece cortado: faltan celdas en la última fila. Vuelva a exportarlo.")
        raise Refused(Problem(message, row=len(sheet)))
    sheet.remarks += file.remarks()
    return sheet


def _ends_short(sheet: Sheet) -> bool:
    if len(sheet) < 2 or len(last := sheet[-1]) >= len(sheet[-2]):
        return False
    return not is_note(last) and not is_total_label(last[0], alone=True)


def _records(lines: Iterable[str], delimiter: str, *, strict: bool) -> Iterator[list[Cell]]:
    shared = SharedCells(_cell).__getitem__
    for record in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict):
        yield list(map(shared, record))


def _cell(field: str) -> Cell:
    if field.startswith("'") and FORMULA_START.match(field):
        field = field[1:]
    elif field.startswith("=") and (formula := _QUOTED_FORMULA.fullmatch(field)):
        field = formula[1]
    return written_cell(field)


def _fit(sample: str, delimiter: str, columns: Sequence[Column]) -> tuple[int, int]:
    """The headers that a delimiter reveals or, failing that, the rows it cuts to the same width."""
    rows = list(islice(_records(io.StringIO(sample, newline=""), delimiter, strict=False), ROWS_SEARCHED))
    if header := find_header(rows, columns):
        return len(header.positions), 0
    return 0, max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)


def _sheet(lines: Iterable[str], delimiter: str) -> Sheet:
    sheet = Sheet(is_delimited=True)
    number = cells = 0
    try:
        for number, record in enumerate(_records(lines, delimiter, strict=True), start=1):
            if not is_blank(record):
                cells += len(record)
                limits.check_extent(rows=number, cells=cells)
                sheet.put(number, record)
    except csv.Error:
        message = _(
            "Hay comillas mal cerradas o una celda demasiado larga. Una celda que empieza por comillas "
            "debe acabar en comillas; compruebe también que el archivo no esté cortado."
        )
        raise Refused(Problem(message, row=number + 1)) from None
    return sheet
