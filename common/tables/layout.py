"""Which rows of a sheet are data. Every other row is counted, and named unless it is a title."""

import re
from array import array
from collections.abc import Sequence
from itertools import takewhile
from typing import Literal

from common.parsing.numbers import DecimalMark
from common.parsing.words import fold
from common.problems import Problem, Refused
from common.tables.cells import Cell, as_text, cell_at, is_blank, quoted
from common.tables.columns import Column
from common.tables.findings import Findings
from common.tables.headers import Header, header_reader
from common.tables.row_shapes import Shape, has_figures, is_note, is_total_label, likeness, shape_of
from common.tables.sheet import Sheet
from common.tables.totals import Totals
from common.tables.values import NUMERIC_KINDS
from common.translation import gettext as _

HiddenRows = Literal["load", "skip"]

_SAME_TABLE, _SIMILAR_ROW = 0.7, 0.5
# Folded. A column with a unit of its own takes no other: tonnes must not load as kilos.
_UNITS = {
    "kg": "kgs?|[kq]u?ilo(?:gram[oe]?)?s",
    "ha": "has?|hectar(?:eas|ees|es)",
    "/kg": "(?:eur|euros?)?(?:kg|kilo)?",
}
_ANY_UNIT = (
    "|".join(_UNITS.values())
    + "|n|no|num|numero|uds?|unidades|m|m2|anos|anys|years|meses|mesos|months|texto?|codigo|codi|code"
    + "|fecha|data|date|ddmm(?:aa|yy)+|(?:aaaa|yyyy)mmdd|sino|sn|yesno"
)


class Layout:
    """`numbers` are the data rows. `totals` has the rows that may add them up, to be checked afterwards."""

    def __init__(
        self,
        sheet: Sheet,
        header: Header,
        columns: Sequence[Column],
        findings: Findings,
        hidden_rows: HiddenRows | None,
    ) -> None:
        self._sheet, self._header, self._columns, self._findings = sheet, header, columns, findings
        self._hidden_rows, self._as_header = hidden_rows, header_reader(columns)
        self._placed = {header.positions[it.name][0]: it for it in columns if it.name in header.positions}
        self._required = sorted(place for place, column in self._placed.items() if column.required)
        self._first = min(self._placed)
        self._probe = next(
            (place for place, it in self._placed.items() if it.kind in NUMERIC_KINDS), self._first
        )
        self.numbers, self.hidden, self.skipped = array("I"), array("I"), 0
        self.totals = Totals(sheet, self._placed)
        self._read_body()
        self._read_titles()

    def check_totals(self, decimal_mark: DecimalMark | None) -> None:
        if data := self.totals.check(self.numbers, decimal_mark or ",", self._findings):
            self.skipped -= len(data)
            for number in data:
                self._keep(number)
            self.numbers, self.hidden = array("I", sorted(self.numbers)), array("I", sorted(self.hidden))

    def _read_body(self) -> None:
        sheet, foreign_until, follows_gap = self._sheet, 0, False
        for number in range(self._header.number + 1, len(sheet) + 1):
            if is_blank(cells := sheet[number - 1]):
                follows_gap = True
                continue
            if follows_gap and self.numbers:
                foreign_until = self._end_of_other_table(number)
            follows_gap = False
            if number <= foreign_until:
                self._skip(number, _("Aquí empieza otra tabla, que no se carga."))
            elif self._is_plain(cells) or not self._set_aside(number, cells):
                self._keep(number)

    def _keep(self, number: int) -> None:
        is_hidden = number in self._sheet.hidden_rows or number in self._sheet.folded_rows
        if is_hidden and not self._loads_hidden(number):
            self.skipped += 1
        else:
            self.numbers.append(number)

    def _is_plain(self, cells: list[Cell]) -> bool:
        """A quick test, which nearly every row of data passes."""
        first = cell_at(cells, self._first)
        if not self._is_complete(cells) or first == self._header.titles[self._first] or is_total_label(first):
            return False
        shape = shape_of(cell_at(cells, self._probe))
        return shape is Shape.FIGURE or (shape is not Shape.WORDS and has_figures(cells))

    def _is_complete(self, cells: list[Cell]) -> bool:
        if not self._required:
            filled = sum(cell_at(cells, place) is not None for place in self._placed)
            return filled >= min(2, len(self._placed))
        return len(cells) > self._required[-1] and None not in [cells[place] for place in self._required]

    def _set_aside(self, number: int, cells: list[Cell]) -> bool:
        is_complete = self._is_complete(cells)
        if self._repeats_header(number, cells):
            self._skip(number, _("La fila repite la cabecera, y no se carga."))
        elif not self.numbers and self._is_units(cells, is_complete=is_complete):
            self._skip(number, _("La fila solo indica unidades, y no se carga."))
        elif self.totals.take(number, self.numbers, is_complete=is_complete):
            self.skipped += 1
        elif self._is_note(cells, is_complete=is_complete):
            self._skip(number, _("La fila es una nota y no un dato, y no se carga."))
        else:
            return False
        return True

    def _is_note(self, cells: list[Cell], *, is_complete: bool) -> bool:
        """Words alone under a later title are a row half filled in."""
        filled = [place for place, cell in enumerate(cells) if cell is not None]
        if not is_note(cells):
            return False
        if not fold(text := as_text(cells[filled[0]])) or text.startswith(("```", "~~~")):
            return True
        return not is_complete and (filled[0] == self._first or filled[0] not in self._placed)

    def _repeats_header(self, number: int, cells: list[Cell]) -> bool:
        other, known = self._as_header(number, cells), self._header.positions
        if other.positions == known:
            return True
        if self._is_header(other) and not has_figures(cells):
            raise _second_header(number, self._header.number)
        return False

    def _is_header(self, other: Header) -> bool:
        named = len(other.positions)
        has_required = bool(self._required) and not other.missing(self._columns)
        return named >= 2 and (has_required or named > len(self._placed) * _SAME_TABLE)

    def _is_units(self, cells: list[Cell], *, is_complete: bool) -> bool:
        """A title merged down from the header may stand among them."""
        own = [
            (column, fold(as_text(cell)))
            for place, column in self._placed.items()
            if (cell := cell_at(cells, place)) not in (None, self._header.titles[place])
        ]
        if not own or (is_complete and not any(column.kind in NUMERIC_KINDS for column, _word in own)):
            return False
        return all(not word or re.fullmatch(_UNITS.get(column.unit, _ANY_UNIT), word) for column, word in own)

    def _end_of_other_table(self, number: int) -> int:
        """The last row of the block that starts here, if it has its own titles and no row like the data."""
        sheet, sample = self._sheet, self._sheet[self.numbers[0] - 1]
        if has_figures(sheet[number - 1]) or likeness(sheet[number - 1], sample) >= _SAME_TABLE:
            return 0
        block = list(takewhile(lambda row: not is_blank(sheet[row - 1]), range(number, len(sheet) + 1)))
        head = next((row for row in block[:2] if sum(cell is not None for cell in sheet[row - 1]) > 1), None)
        if head is None or head == block[-1] or self._is_header(self._as_header(head, sheet[head - 1])):
            return 0
        is_like_data = any(likeness(sheet[row - 1], sample) >= _SAME_TABLE for row in block)
        return 0 if is_like_data or has_figures(sheet[head - 1]) else block[-1]

    def _loads_hidden(self, number: int) -> bool:
        is_folded = number in self._sheet.folded_rows
        loads = self._hidden_rows == "load" if self._hidden_rows else is_folded
        if is_folded and loads:
            message = _("Un filtro o un grupo plegado oculta esta fila, que se carga igualmente.")
        else:
            message = (
                _("La fila está oculta, y se carga.") if loads else _("La fila está oculta, y no se carga.")
            )
        self.hidden.append(number)
        self._findings.add(message, number)
        return loads

    def _read_titles(self) -> None:
        sample = self._sheet[self.numbers[0] - 1] if self.numbers else None
        earlier = None
        for number, cells in enumerate(self._sheet[: self._header.number - 1], start=1):
            filled = sum(cell is not None for cell in cells)
            if not has_figures(cells) and self._is_header(self._as_header(number, cells)):
                earlier = number
            elif filled > 1 and has_figures(cells) and earlier:
                raise _second_header(self._header.number, earlier)
            elif (
                filled > 1
                and has_figures(cells)
                and (filled * 2 > len(self._placed) or not sample or likeness(cells, sample) >= _SIMILAR_ROW)
            ):
                self._skip(
                    number, _("La fila parece de datos, pero está encima de la cabecera y no se carga.")
                )
                continue
            self.skipped += bool(filled)

    def _skip(self, number: int, message: str) -> None:
        self.skipped += 1
        self._findings.add(
            message, number, value=quoted(next(cell for cell in self._sheet[number - 1] if cell is not None))
        )


def _second_header(number: int, first: int) -> Refused:
    message = _(
        "Aquí empieza otra cabecera, distinta de la de la fila %(row)d. "
        "Ponga todas las filas bajo una sola, o cargue cada tabla en un archivo."
    )
    return Refused(Problem(message % {"row": first}, number))
