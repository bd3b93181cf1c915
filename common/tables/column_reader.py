"""One column's cells as values, undoing what a spreadsheet did to them and saying so."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import Any

from common.parsing.numbers import MAX_WHOLE_DIGITS, DecimalMark, number_or_none
from common.problems import Refused
from common.tables.cells import Cell, Percentage, as_text, cell_at, formula_result
from common.tables.columns import Column, Kind
from common.tables.values import SCIENTIFIC, serial_date, typed_value, without_unit
from common.translation import gettext as _

_REMEMBERED_CELLS, _REMEMBERED_KEYS = 2**12, 2**17
# Nobody types this many digits: they come from a division.
_COMPUTED_DIGITS = 9
_LONG_DECIMALS = re.compile(r"-?[0-9. ,]*[0-9](?P<mark>[.,])[0-9]+ ?(?P<sign>%?)€?")
_HALF_UP = Context(prec=60, rounding=ROUND_HALF_UP)


class MissingCell(Refused):
    """A required cell is blank."""


@dataclass(frozen=True, slots=True)
class Remarked:
    """A value that comes with a warning, and the words to fill in its message."""

    value: Any
    message: str
    words: dict[str, str]


class ColumnReader:
    """`refused` has the rows whose cell was found faulty with the whole column in view."""

    def __init__(self, column: Column, place: int, decimal_mark: DecimalMark | None, epoch: date) -> None:
        self.column, self.place, self._mark, self._epoch = column, place, decimal_mark, epoch
        self.refused: set[int] = set()
        # A policy's cells repeat on each of its rows, and checking an IBAN is slow.
        self.read_text = lru_cache(_REMEMBERED_CELLS)(self.read)

    def remember_more(self) -> None:
        """For a column that is gone through before its rows are read."""
        self.read_text = lru_cache(_REMEMBERED_KEYS)(self.read)

    def read(self, cell: Cell) -> Any:
        """Gives the value or a Remarked one, or raises Refused."""
        column = self.column
        if cell is None:
            if column.required:
                raise MissingCell(_("Falta este dato, que es obligatorio."))
            return None
        cell, message = _undone(without_unit(cell, column.unit), column, self._mark, self._epoch)
        value = typed_value(cell, column.kind, self._mark)
        value = column.parse(value) if column.parse else value
        return Remarked(value, message, {"read": as_text(cell)}) if message else value

    def value_or_none(self, number: int, cells: list[Cell]) -> Any:
        if (cell := cell_at(cells, self.place)) is None or number in self.refused:
            return None
        try:
            value = self.read_text(cell) if type(cell) is str else self.read(cell)
        except Refused:
            return None
        return value.value if type(value) is Remarked else value


def _undone(cell: Cell, column: Column, decimal_mark: DecimalMark | None, epoch: date) -> tuple[Cell, str]:
    kind = column.kind
    if kind is Kind.TEXT:
        if isinstance(cell, date):
            return cell, _(
                "La celda es una fecha, y aquí se espera un texto. "
                "Compruebe que la hoja no ha convertido un código."
            )
    elif kind is Kind.DATE:
        if day := serial_date(cell, epoch):
            return day, _("La celda es un número sin formato de fecha. Se lee como %(read)s.")
        if isinstance(cell, Decimal):
            return as_text(cell), ""
    elif column.places is not None and (rounded := _rounded(cell, column.places, decimal_mark)) is not None:
        return rounded, _(
            "El número viene de un cálculo y tiene más decimales de los que se guardan. "
            "Se redondea a %(read)s."
        )
    elif kind in (Kind.NUMBER, Kind.PERCENT) and isinstance(cell, str) and SCIENTIFIC.fullmatch(cell):
        return cell, _("El número está en notación científica, y puede haber perdido cifras. Compruébelo.")
    return cell, ""


def _rounded(cell: Cell, places: int, decimal_mark: DecimalMark | None) -> Cell:
    """None unless the number was computed, and has too many decimals."""
    number, is_percentage = (cell.points, True) if isinstance(cell, Percentage) else (cell, False)
    if isinstance(cell, str):
        if len(cell) <= _COMPUTED_DIGITS or not (match := _LONG_DECIMALS.fullmatch(cell)):
            return None
        mark: DecimalMark = decimal_mark or ("," if match["mark"] == "," else ".")
        number, is_percentage = number_or_none(cell, mark), bool(match["sign"])
    if not isinstance(number, Decimal) or number.adjusted() >= MAX_WHOLE_DIGITS:
        return None
    rounded = _HALF_UP.quantize(number, Decimal(1).scaleb(-places))
    if rounded == number:
        return None
    _sign, digits, exponent = number.normalize().as_tuple()
    if formula_result(cell) is None and max(len(digits), -int(exponent)) < _COMPUTED_DIGITS:
        return None
    rounded = Decimal(f"{rounded.normalize() or 0:f}")
    return Percentage(rounded) if is_percentage else rounded
