"""Rows of totals: told from data, left out, and checked against the rows that they add up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from common import formats
from common.parsing.numbers import DecimalMark, number_or_none
from common.tables.cells import Cell, Grid, cell_at, formula_result, is_blank, quoted
from common.tables.columns import Column, Kind
from common.tables.findings import Findings
from common.tables.row_shapes import Shape, is_total_label, likeness, shape_of
from common.tables.values import without_unit
from common.translation import gettext as _

_ALIKE = 0.5


@dataclass(frozen=True, slots=True)
class _Candidate:
    """`after` counts the data rows above it. Unless it `is_certain`, only its sums can prove it a total."""

    number: int
    after: int
    is_certain: bool


class Totals:
    def __init__(self, grid: Grid, placed: Mapping[int, Column]) -> None:
        self._grid, self._placed = grid, placed
        self._summed = {
            place: column
            for place, column in placed.items()
            if column.unit in ("kg", "ha") or (column.kind is Kind.NUMBER and not column.unit)
        }
        self._candidates: list[_Candidate] = []

    def take(self, number: int, above: Sequence[int], *, is_complete: bool) -> bool:
        """Keep the row if it may be a total. One with a date, or words of its own, is data."""
        cells, previous = self._grid[number - 1], self._grid[above[-1] - 1] if above else []
        own = [
            place for place, cell in enumerate(cells) if cell is not None and cell != cell_at(previous, place)
        ]
        label = own[0] if own and is_total_label(cells[own[0]]) else None
        start = 0 if label is None else label + 1
        rest = [place for place in self._placed if place >= start and cell_at(cells, place) is not None]
        # A cell merged down a group repeats in its subtotal.
        figures = [place for place in rest if shape_of(cells[place]) is Shape.FIGURE]
        if any(place not in figures and (label is None or place in own) for place in rest):
            return False
        names_a_record = any(self._placed[place].required and place not in self._summed for place in rest)
        if label is None:
            is_possible, is_certain = bool(figures) and not names_a_record and not is_complete, False
        else:
            is_alone = is_total_label(cells[label], alone=True)
            is_possible = (bool(figures) or is_blank(cells[:label])) and (is_alone or figures == rest)
            # A count may fill the required cells of a row that has little else.
            is_sparse = any(place in self._summed for place in figures) and likeness(cells, previous) < _ALIKE
            is_certain = (
                (is_sparse or not is_complete) and figures == rest and (is_alone or not names_a_record)
            )
        if is_possible:
            self._candidates.append(_Candidate(number, len(above), is_certain))
        return is_possible

    def numbers(self) -> list[int]:
        return [candidate.number for candidate in self._candidates]

    def check(self, numbers: Sequence[int], mark: DecimalMark, findings: Findings) -> list[int]:
        """Name each total, and give back the rows that turn out to be data."""
        if not self._candidates:
            return []
        stops = sorted({0, len(numbers), *(candidate.after for candidate in self._candidates)})
        sums = {place: self._running_sums(place, numbers, stops, mark) for place in self._summed}
        # A subtotal adds up the rows since an earlier total, whatever their level.
        starts: dict[int, dict[Decimal, int]] = {place: {Decimal(0): 0} for place in sums}
        rejected, last = [], 0
        for candidate in self._candidates:
            cells, after = self._grid[candidate.number - 1], candidate.after
            agrees, differs = False, {}
            for place, running in sums.items():
                stated = _number(cell := cell_at(cells, place), self._summed[place], mark)
                if stated is None or formula_result(cell) == 0:
                    continue
                start = starts[place].get(running[after] - stated)
                if start is not None:
                    agrees |= after - start > 1
                    continue
                # A total may also head its rows.
                whole = running[len(numbers)]
                expected = running[after] - running[last] if last < after < len(numbers) else whole
                if not any(_rounds_to(it, stated) for it in (expected, whole)):
                    differs[place] = expected
            if not candidate.is_certain and not agrees:
                rejected.append(candidate.number)
                continue
            findings.add(_("La fila es de totales, y no se carga."), candidate.number)
            for place, expected in differs.items():
                message = _(
                    "Este total no coincide con las filas que se cargan, que suman %(sum)s. "
                    "Compruebe que no falta ni sobra ninguna."
                )
                words = {"sum": formats.number(expected, places=4)}
                findings.add(
                    message, candidate.number, self._summed[place].name, quoted(cells[place]), words=words
                )
            for place, running in sums.items():
                starts[place].setdefault(running[after], after)
            last = after
        return rejected

    def _running_sums(
        self, place: int, numbers: Sequence[int], stops: list[int], mark: DecimalMark
    ) -> dict[int, Decimal]:
        column, sums = self._summed[place], {0: Decimal(0)}
        for start, stop in pairwise(stops):
            cells = (cell_at(self._grid[number - 1], place) for number in numbers[start:stop])
            sums[stop] = sums[start] + sum(_number(cell, column, mark) or 0 for cell in cells)
        return sums


def _number(cell: Cell, column: Column, mark: DecimalMark) -> Decimal | None:
    if isinstance(cell := without_unit(cell, column.unit), str):
        return number_or_none(cell, mark)
    return cell if isinstance(cell, Decimal) else None


def _rounds_to(exact: Decimal, stated: Decimal) -> bool:
    return abs(exact - stated) * 2 <= Decimal(1).scaleb(max(int(stated.as_tuple().exponent), -6))
