"""The cells of a CSV file."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

from common.problems import Problem, Refused
from common.tables import limits
from common.tables.cells import Cell, Grid, is_blank, text_cell
from common.tables.columns import Column
from common.tables.encodings import decode
from common.tables.headers import ROWS_SEARCHED, find_header
from common.translation import gettext as _

# Text that a spreadsheet would run is exported behind an apostrophe, which reading takes off again.
FORMULA_START = re.compile(r"['\s]*[=+\-@]")

_DELIMITERS = ";\t,"
_SEP_LINE = re.compile(r'"?sep=([;,|\t])"?[;,\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
_SAMPLE_SIZE = 65_536


def read_delimited(content: bytes, columns: Sequence[Column]) -> Grid:
    text = decode(content)
    if declared := _SEP_LINE.match(text):
        # Excel hides this line, so it has no row number.
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text[:_SAMPLE_SIZE], candidate, columns))
    grid = _grid(text, delimiter)
    if len(grid) > 1 and len(grid[-1]) < len(grid[-2]) and not text.rstrip(" ").endswith(("\n", "\r")):
        message = _("El archivo parece cortado: faltan celdas en la última fila. Vuelva a exportarlo.")
        raise Refused(Problem(message, row=len(grid)))
    return grid


def _records(text: str, delimiter: str, *, strict: bool) -> Iterator[list[Cell]]:
    lines = io.StringIO(text, newline="")
    for record in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict):
        yield [_cell(field) if field else None for field in record]


# Most cells repeat one of the rows just above.
@lru_cache(maxsize=4096)
def _cell(field: str) -> Cell:
    return text_cell(field[1:] if field[0] == "'" and FORMULA_START.match(field) else field)


def _fit(sample: str, delimiter: str, columns: Sequence[Column]) -> tuple[int, int]:
    """The headers that a delimiter reveals or, failing that, the rows it cuts to the same width."""
    rows = list(islice(_records(sample, delimiter, strict=False), ROWS_SEARCHED))
    if header := find_header(rows, columns):
        return len(header.positions), 0
    return 0, max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)


def _grid(text: str, delimiter: str) -> Grid:
    grid: Grid = []
    number = cells = 0
    try:
        for number, record in enumerate(_records(text, delimiter, strict=True), start=1):
            if not is_blank(record):
                cells += len(record)
                limits.check_extent(rows=number, cells=cells)
                grid.extend([] for _blank in range(number - len(grid) - 1))
                grid.append(record)
    except csv.Error:
        message = _(
            "Hay comillas mal cerradas o una celda demasiado larga. Una celda que empieza por comillas "
            "debe acabar en comillas; compruebe también que el archivo no esté cortado."
        )
        raise Refused(Problem(message, row=number + 1)) from None
    return grid
