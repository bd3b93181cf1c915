"""Cells under no title: a column that someone added, or a row that a stray delimiter has shifted."""

from collections.abc import Sequence

from xlsxwriter.utility import xl_col_to_name

from common.problems import Problem
from common.tables.cells import Cell, cell_at, is_blank, quoted
from common.tables.findings import Findings
from common.tables.sheet import Sheet
from common.translation import gettext as _


class Margins:
    def __init__(self, sheet: Sheet, titles: list[str], numbers: Sequence[int]) -> None:
        self._sheet, self._titles, self._numbers = sheet, titles, numbers
        if sheet.is_delimited:
            may_be_shifted = any(len(sheet[number - 1]) != len(titles) for number in numbers)
        else:
            may_be_shifted = titles[0] == _("Errores")  # Our marked copy of such a file.
        last_titled = max(place for place, title in enumerate(titles) if title)
        self._width = last_titled + 1 if may_be_shifted else len(titles)

    def overflows(self, cells: list[Cell]) -> bool:
        # Even a blank extra cell counts: a stray delimiter has shifted the values before it.
        return len(cells) > self._width and (
            len(cells) > len(self._titles) or not is_blank(cells[self._width :])
        )

    def overflow(self, number: int) -> Problem:
        message = _(
            "La fila tiene más celdas que la cabecera. Borre las que sobran o ponga título a su columna; "
            "en un CSV, un valor que contiene el separador va entre comillas."
        )
        extra = (cell for cell in self._sheet[number - 1][self._width :] if cell is not None)
        return Problem(message, row=number, value=quoted(next(extra, None)))

    def warnings(self) -> list[Problem]:
        found = Findings()
        for place in (place for place in range(self._width) if not self._titles[place]):
            message = _("La columna %(letter)s no tiene título, y no se carga.") % {
                "letter": xl_col_to_name(place)
            }
            for number in self._numbers:
                if (cell := cell_at(self._sheet[number - 1], place)) is not None:
                    found.add(message, number, value=quoted(cell))
        return found.problems()
