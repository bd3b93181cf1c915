"""A file's rows as typed values, with every problem and its place."""

from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any, Literal

from common.parsing.numbers import DecimalMark
from common.problems import Problem, Refused
from common.tables.cells import Cell, Grid, as_text, is_blank
from common.tables.columns import Column
from common.tables.headers import Header, checked_header, find_header
from common.tables.sheets import read_sheets
from common.tables.values import NUMERIC_KINDS, AmbiguousNumber, decimal_mark_of, typed_value, without_unit
from common.translation import gettext as _

HiddenRows = Literal["load", "skip"]

_LONGEST_QUOTE = 80
_REMEMBERED_CELLS = 4096


@dataclass(frozen=True, slots=True)
class Row:
    """`number` is the row as a spreadsheet shows it. `faulty` names the columns that have a problem."""

    number: int
    values: dict[str, Any]
    faulty: tuple[str, ...]
    cells: list[Cell]
    positions: dict[str, list[int]]

    def __getitem__(self, name: str) -> Any:
        """The column's value, or None if it is blank, absent or faulty."""
        return self.values[name]

    def written(self, name: str) -> str:
        """The column's cell as the file has it, to quote in a problem."""
        return _quoted(_at(self.cells, self.positions[name][0])) if name in self.positions else ""


@dataclass(frozen=True, slots=True)
class Table:
    """An importer adds its own problems to these, and refuses once if there is any."""

    rows: list[Row]
    present: frozenset[str]
    unknown_headers: list[str]
    problems: list[Problem]
    asks_decimal_mark: bool = False
    warnings: list[Problem] = field(default_factory=list)


class TableReader:
    """Types a sheet's rows on demand."""

    def __init__(
        self,
        grid: Grid,
        columns: Sequence[Column],
        *,
        decimal_mark: DecimalMark | None = None,
        hidden_rows: HiddenRows | None = None,
    ) -> None:
        self._grid, self._header = grid, checked_header(grid, columns)
        header = self._header
        self.numbers: Sequence[int] = array(
            "I", (n for n in range(header.number + 1, len(grid) + 1) if not is_blank(grid[n - 1]))
        )
        self.present, self.unknown_headers = frozenset(header.positions), header.unknown()
        self.asks_decimal_mark = False
        self.skipped = 0
        self.hidden: Sequence[int] = ()
        self.problems: list[Problem] = []
        placed = [(header.positions[c.name][0], c) for c in columns if c.name in header.positions]
        self._mark = decimal_mark or decimal_mark_of(
            without_unit(_at(grid[n - 1], place), column.unit)
            for place, column in placed
            if column.kind in NUMERIC_KINDS
            for n in self.numbers
        )
        self._blank = dict.fromkeys(column.name for column in columns)
        self._width = max(place for place, title in enumerate(header.titles) if title) + 1
        self._readers = {
            c.name: (
                place,
                lru_cache(_REMEMBERED_CELLS, typed=True)(partial(_value, column=c, decimal_mark=self._mark)),
            )
            for place, c in placed
        }

    def row(self, number: int) -> Row | None:
        cells = self._grid[number - 1]
        if len(cells) > len(self._header.titles) or not is_blank(cells[self._width :]):
            self.problems.append(_too_wide(number, cells[self._width :]))
            return None
        values, faulty = self._blank.copy(), []
        for name, (place, read) in self._readers.items():
            cell = _at(cells, place)
            try:
                values[name] = read(cell)
            except Refused as refusal:
                faulty.append(name)
                self.asks_decimal_mark |= isinstance(refusal, AmbiguousNumber)
                self.problems += [
                    replace(p, row=number, field=name, value=_quoted(cell)) for p in refusal.problems
                ]
        return Row(number, values, tuple(faulty), cells, self._header.positions)

    def values(self, *names: str) -> Iterator[tuple[int, tuple[Any, ...]]]:
        def value(name: str, cells: list[Cell]) -> Any:
            try:
                place, read = self._readers[name]
                return read(_at(cells, place))
            except (KeyError, Refused):
                return None

        for number in self.numbers:
            yield number, tuple(value(name, self._grid[number - 1]) for name in names)

    def warnings(self) -> list[Problem]:
        return []


def read_table(
    content: bytes,
    columns: Sequence[Column],
    *,
    decimal_mark: DecimalMark | None = None,
    hidden_rows: HiddenRows | None = None,
) -> Table:
    """Raises Refused only when the file or its header cannot be read; the rest is in `problems`."""
    return table_from_cells(
        data_sheet(content, columns), columns, decimal_mark=decimal_mark, hidden_rows=hidden_rows
    )


def table_from_cells(
    grid: Grid,
    columns: Sequence[Column],
    *,
    decimal_mark: DecimalMark | None = None,
    on_progress: Callable[[int, int], None] | None = None,
    hidden_rows: HiddenRows | None = None,
) -> Table:
    """Read one of the sheets that `read_sheets` gives."""
    reader = TableReader(grid, columns, decimal_mark=decimal_mark, hidden_rows=hidden_rows)
    rows = []
    for done, number in enumerate(reader.numbers, start=1):
        if on_progress:
            on_progress(done, len(reader.numbers))
        if row := reader.row(number):
            rows.append(row)
    return Table(
        rows,
        reader.present,
        reader.unknown_headers,
        reader.problems,
        reader.asks_decimal_mark,
        reader.warnings(),
    )


def data_sheet(content: bytes, columns: Sequence[Column]) -> Grid:
    """The sheet that holds the table, among notes and lists. Reading one of two would lose rows."""
    sheets = read_sheets(content, expected=columns)
    headers = {name: header for name, grid in sheets.items() if (header := find_header(grid, columns))}
    if not headers:
        return max(sheets.values(), key=len)
    filled = {
        name: header
        for name, header in headers.items()
        if not header.missing(columns) and not all(map(is_blank, sheets[name][header.number :]))
    }
    candidates: dict[str, Header] = filled or headers
    best = max(candidates, key=lambda name: len(candidates[name].positions))
    # A sheet of notes may well mention one column.
    rivals = [
        name
        for name, header in filled.items()
        if len(header.positions) >= min(2, len(filled[best].positions))
    ]
    if len(rivals) > 1:
        raise Refused(
            _("Varias hojas tienen esta tabla (%(names)s). Júntelas en una o deje solo la que quiera cargar.")
            % {"names": ", ".join(f"«{name}»" for name in rivals)}
        )
    return sheets[best]


def _at(cells: list[Cell], place: int) -> Cell:
    return cells[place] if place < len(cells) else None


def _value(cell: Cell, column: Column, decimal_mark: DecimalMark | None) -> Any:
    if cell is None:
        if column.required:
            raise Refused(_("Falta este dato, que es obligatorio."))
        return None
    value = typed_value(without_unit(cell, column.unit), column.kind, decimal_mark)
    return column.parse(value) if column.parse else value


def _quoted(cell: Cell) -> str:
    text = as_text(cell)
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else "\ufffd" for letter in text)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"


def _too_wide(number: int, extra: list[Cell]) -> Problem:
    message = _(
        "La fila tiene más celdas que la cabecera. Borre las que sobran o ponga título a su columna; "
        "en un CSV, un valor que contiene el separador va entre comillas."
    )
    return Problem(
        message, row=number, value=_quoted(next((cell for cell in extra if cell is not None), None))
    )
