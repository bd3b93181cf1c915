"""A sheet's cells, with what its file says about them."""

from collections.abc import Iterable
from datetime import date
from enum import Enum, auto
from typing import NamedTuple

from common.problems import Problem
from common.tables import limits
from common.tables.cells import Cell, is_blank
from common.translation import gettext as _

EPOCH_1900 = date(1899, 12, 30)
EPOCH_1904 = date(1904, 1, 1)


class Calculation(Enum):
    """How far the results saved with a workbook's formulas can be trusted."""

    DONE = auto()
    MANUAL = auto()
    PENDING = auto()


class Merge(NamedTuple):
    """From zero."""

    rows: range
    columns: range


class Sheet(list[list[Cell]]):
    """`hidden_rows` were hidden by hand, and `folded_rows` by a filter or an outline. Both count from 1."""

    def __init__(
        self, rows: Iterable[list[Cell]] = (), *, is_hidden: bool = False, is_delimited: bool = False
    ) -> None:
        super().__init__(rows)
        self.is_hidden, self.is_delimited = is_hidden, is_delimited
        self.hidden_rows: set[int] = set()
        self.folded_rows: set[int] = set()
        self.epoch = EPOCH_1900
        self.calculation = Calculation.DONE
        self.remarks: list[Problem] = []

    def put(self, number: int, cells: list[Cell]) -> None:
        """Keep a row. The copy has no spare room, which adds up over a large file."""
        if number <= len(self):
            self[number - 1] = cells.copy()
            return
        if number > len(self) + 1:
            limits.check_extent(rows=number, cells=0)
            self.extend([] for _blank in range(number - len(self) - 1))
        self.append(cells.copy())

    def square(self) -> None:
        """Give every row the same width."""
        width = max(map(len, self), default=0)
        limits.check_extent(rows=len(self), cells=len(self) * width)
        for row, cells in enumerate(self):
            if len(cells) < width:
                self[row] = cells + [None] * (width - len(cells))

    def spread(self, merges: Iterable[Merge]) -> None:
        """Repeat each merged cell down its first column, in the rows that hold something of their own."""
        copies, covered = [], set()
        for rows, columns in merges:
            if rows.start >= len(self) or columns.start >= len(self[rows.start]):
                continue
            shown = self[rows.start][columns.start]
            for row, cells in enumerate(self[rows.start : rows.stop], rows.start):
                for place in range(columns.start + (row == rows.start), min(columns.stop, len(cells))):
                    if cells[place] not in (None, shown):
                        covered.add(row + 1)
                    cells[place] = None
                if row > rows.start:
                    copies.append((cells, columns.start, shown))
        for cells, place, shown in [copy for copy in copies if not is_blank(copy[0])]:
            cells[place] = shown
        if covered:
            first, *rest = sorted(covered)
            message = _("Una celda combinada tapa otro valor. Se carga el que se ve.")
            self.remarks.append(Problem(message, first, also=tuple(rest)))
