"""A file's rows as typed values, with every problem and its place."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, compress
from typing import Any

from common.parsing.numbers import DecimalMark
from common.problems import Problem, Refused
from common.tables.cells import Cell, Grid, cell_at, quoted
from common.tables.column_reader import ColumnReader, MissingCell, Remarked
from common.tables.columns import Column, Kind
from common.tables.findings import Findings
from common.tables.headers import checked_header
from common.tables.layout import HiddenRows, Layout
from common.tables.margins import Margins
from common.tables.sheet import Sheet
from common.tables.sheet_choice import data_sheet
from common.tables.surveys import survey
from common.tables.values import NUMERIC_KINDS, AmbiguousNumber, decimal_mark_of, without_unit
from common.translation import gettext as _

__all__ = ["HiddenRows", "Row", "Table", "TableReader", "data_sheet", "read_table", "table_from_cells"]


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
        return quoted(cell_at(self.cells, self.positions[name][0])) if name in self.positions else ""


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
    """Types a sheet's rows on demand, so that a large file is never held twice.

    `numbers` are the rows to load. `skipped` counts the others that hold something, the header apart.
    `hidden` are the hidden rows of data, loaded or not. `problems` grows as rows are read.
    """

    def __init__(
        self,
        grid: Grid,
        columns: Sequence[Column],
        *,
        decimal_mark: DecimalMark | None = None,
        hidden_rows: HiddenRows | None = None,
    ) -> None:
        sheet = self._sheet = grid if isinstance(grid, Sheet) else Sheet(grid, is_delimited=True)
        header = self._header = checked_header(sheet, columns)
        self.present, self.unknown_headers = frozenset(header.positions), header.unknown()
        self.asks_decimal_mark = False
        self._findings = Findings()
        layout = Layout(sheet, header, columns, self._findings, hidden_rows)
        placed = [(header.positions[it.name][0], it) for it in columns if it.name in header.positions]
        rows = [sheet[number - 1] for number in chain(layout.numbers, layout.totals.numbers())]
        # A program may write whole numbers as `1.0`, whatever mark its other columns have.
        marks = (_mark_of(rows, placed, kinds) for kinds in (NUMERIC_KINDS - {Kind.INTEGER}, {Kind.INTEGER}))
        self._mark = decimal_mark or next(filter(None, marks), None)
        layout.check_totals(self._mark)
        self.numbers: Sequence[int] = layout.numbers
        self.hidden: Sequence[int] = layout.hidden
        self.skipped = layout.skipped
        self._readers = {it.name: ColumnReader(it, place, self._mark, sheet.epoch) for place, it in placed}
        self.problems = self._survey()
        # Unpacked once, since this is done for every cell of the file.
        self._steps = [
            (name, it.place, it.refused, it.read_text, it.read) for name, it in self._readers.items()
        ]
        self._blank_values = dict.fromkeys(column.name for column in columns)
        self._margins = Margins(sheet, header.titles, self.numbers)
        self._reported = bytearray(len(sheet) + 1)

    def row(self, number: int) -> Row | None:
        """None if its cells do not fit the header. A row that is read again is not reported again."""
        cells, is_new = self._sheet[number - 1], not self._reported[number]
        self._reported[number] = True
        if self._margins.overflows(cells):
            if is_new:
                self.problems.append(self._margins.overflow(number))
            return None
        values, width = self._blank_values.copy(), len(cells)
        refusals: dict[str, Refused | None] = {}
        for name, place, refused, read_text, read in self._steps:
            cell = cells[place] if place < width else None
            if refused and number in refused:
                refusals[name] = None
                continue
            try:
                value = read_text(cell) if type(cell) is str or cell is None else read(cell)
            except Refused as refusal:
                refusals[name] = refusal.with_traceback(None)
                continue
            if type(value) is Remarked:
                if is_new:
                    self._findings.add(value.message, number, name, quoted(cell), words=value.words)
                value = value.value
            values[name] = value
        row = Row(number, values, tuple(refusals), cells, self._header.positions)
        if refusals and is_new:
            self._report(row, refusals)
        return row

    def values(self, *names: str) -> Iterator[tuple[int, tuple[Any, ...]]]:
        """Each row's number and those values: None where blank, absent or faulty. Nothing is reported."""
        readers = [self._readers.get(name) for name in names]
        for column in filter(None, readers):
            column.remember_more()
        for number in self.numbers:
            if self._margins.overflows(cells := self._sheet[number - 1]):
                yield number, (None,) * len(names)
            else:
                yield number, tuple([reader and reader.value_or_none(number, cells) for reader in readers])

    def warnings(self) -> list[Problem]:
        """One for each cause. They are complete once every row has been read."""
        found = [*self._sheet.remarks, *self._margins.warnings(), *self._findings.problems()]
        return sorted(found, key=lambda problem: problem.row or 0)

    def _cells(self, place: int) -> list[Cell]:
        rows = (self._sheet[number - 1] for number in self.numbers)
        return [cells[place] if place < len(cells) else None for cells in rows]

    def _survey(self) -> list[Problem]:
        refusals = Findings()
        for name, reader in self._readers.items():
            kind = reader.column.kind
            if self._sheet.is_delimited and kind not in (Kind.PERCENT, Kind.DATE, Kind.VERBATIM):
                continue
            cells = self._cells(reader.place)
            for verdict in survey(cells, kind, self._sheet.calculation, is_english=self._mark == "."):
                for number, cell in compress(
                    zip(self.numbers, cells, strict=True), map(verdict.concerns, cells)
                ):
                    (refusals if verdict.refuses else self._findings).add(
                        verdict.message, number, name, quoted(cell)
                    )
                    if verdict.refuses:
                        reader.refused.add(number)
        return refusals.problems()

    def _report(self, row: Row, refusals: dict[str, Refused | None]) -> None:
        missing = [name for name, refusal in refusals.items() if isinstance(refusal, MissingCell)]
        if len(missing) > 1:
            titles = ", ".join(self._header.titles[self._readers[name].place] for name in missing)
            message = _("Faltan datos obligatorios: %(names)s. Complete la fila o bórrela.") % {
                "names": titles
            }
            refusals = refusals | dict.fromkeys(missing) | {missing[0]: Refused(message)}
        for name, refusal in refusals.items():
            if refusal:
                self.asks_decimal_mark |= isinstance(refusal, AmbiguousNumber)
                self.problems += [
                    replace(it, row=row.number, field=name, value=row.written(name))
                    for it in refusal.problems
                ]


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


def _mark_of(rows: Grid, placed: Sequence[tuple[int, Column]], kinds: Collection[Kind]) -> DecimalMark | None:
    return decimal_mark_of(
        without_unit(cells[place], column.unit) if column.unit else cells[place]
        for place, column in placed
        if column.kind in kinds
        for cells in rows
        if place < len(cells)
    )
