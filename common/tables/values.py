"""From a cell to the value its column asks for."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from common.parsing.dates import parse_date
from common.parsing.numbers import MAX_WHOLE_DIGITS, DecimalMark, number_or_none, parse_number
from common.parsing.words import parse_flag
from common.problems import Refused
from common.tables.cells import SPREADSHEET_DIGITS, Cell, Percentage, SheetNumber, Unreadable, as_text
from common.tables.columns import Kind
from common.tables.sheet import EPOCH_1900
from common.translation import gettext as _

NUMERIC_KINDS = frozenset({Kind.INTEGER, Kind.NUMBER, Kind.PERCENT})

SCIENTIFIC = re.compile(r"[0-9](?:[.,](?P<decimals>[0-9]+)E\+?|E\+)(?P<exponent>[0-9]{1,3})", re.IGNORECASE)

# 2000 to 2099: a number outside them is more likely a year or a quantity than a date without its format.
_SERIAL_DAYS = range(date(2000, 1, 1).toordinal(), date(2100, 1, 1).toordinal())


class AmbiguousNumber(Refused):
    """It can be read once someone says which the decimal mark is."""


def decimal_mark_of(cells: Iterable[Cell]) -> DecimalMark | None:
    """The mark of most of the numbers that can be read in only one way; None if there are none."""
    commas = points = 0
    for text, count in Counter(cell for cell in cells if isinstance(cell, str)).items():
        if text.isdecimal():
            continue
        with_comma, with_point = number_or_none(text, ","), number_or_none(text, ".")
        if with_point is None and with_comma is not None:
            commas += count
        elif with_comma is None and with_point is not None:
            points += count
    if not commas and not points:
        return None
    return "," if commas >= points else "."


def without_unit(cell: Cell, unit: str) -> Cell:
    if unit and isinstance(cell, str) and cell.lower().endswith(unit):
        return cell[: -len(unit)].rstrip()
    return cell


def typed_value(cell: Cell, kind: Kind, decimal_mark: DecimalMark | None) -> str | int | Decimal | date:
    if isinstance(cell, Unreadable):
        raise Refused(
            _(
                "La celda tiene un error, una hora, una fórmula sin calcular o caracteres ilegibles. "
                "Escriba su valor."
            )
        )
    match kind:
        case Kind.TEXT:
            return _text(cell)
        case Kind.VERBATIM:
            # A unit that the format adds is no part of a figure.
            return _text(
                Decimal(cell) if isinstance(cell, SheetNumber) and not cell.shown.isdecimal() else cell
            )
        case Kind.INTEGER:
            _refuse_lost_digits(cell)
            return _integer(_quantity(cell, _mark_of_whole(cell, decimal_mark)))
        case Kind.NUMBER:
            return _quantity(cell, decimal_mark)
        case Kind.PERCENT:
            return _percent(cell, decimal_mark)
        case Kind.DATE:
            return _date(cell)
        case Kind.FLAG:
            return cell if isinstance(cell, bool) else parse_flag(as_text(cell))


def _text(cell: Cell) -> str:
    text = as_text(cell)
    if (isinstance(cell, Decimal) and cell.adjusted() >= SPREADSHEET_DIGITS) or SCIENTIFIC.fullmatch(text):
        raise Refused(
            _("La hoja ha redondeado este código. Dé a la celda formato de texto y vuelva a escribirlo.")
        )
    return text


def _refuse_lost_digits(cell: Cell) -> None:
    """`3.00E+02` has every digit of 300, and `1,23E+05` has lost three."""
    match = SCIENTIFIC.fullmatch(cell) if isinstance(cell, str) else None
    if match and int(match["exponent"]) > len(match["decimals"] or ""):
        raise Refused(
            _("La hoja ha redondeado este número a notación científica. Escríbalo con todas sus cifras.")
        )


def refuse_thousands_as_decimals(number: Decimal) -> None:
    """Where three decimals have no use, `60,300` was more likely meant as 60300 than as 60.3."""
    if number.as_tuple().exponent == -3 and 1 <= abs(number) < 1000:
        raise Refused(
            _("¿Es %(small)s o %(large)s? Escríbalo sin separador de miles ni decimales de más.")
            % {"small": _reading(number), "large": _reading(number * 1000)}
        )


def _mark_of_whole(cell: Cell, decimal_mark: DecimalMark | None) -> DecimalMark | None:
    """`1.0` and `3,00E+02` have one reading alone, so the file's mark has nothing to decide."""
    if not isinstance(cell, str) or cell.isdecimal() or "%" in cell:
        return decimal_mark
    if number_or_none(cell, ",") is None and number_or_none(cell, ".") is None:
        raise Refused(_("Escriba un número entero, sin decimales."))
    return decimal_mark_of([cell]) or decimal_mark


def _integer(number: Decimal) -> int:
    refuse_thousands_as_decimals(number)
    if number != int(number):
        raise Refused(_("Escriba un número entero, sin decimales."))
    return int(number)


def _quantity(cell: Cell, decimal_mark: DecimalMark | None) -> Decimal:
    if isinstance(cell, Percentage) or (isinstance(cell, str) and "%" in cell):
        raise Refused(_("Esta columna no es un porcentaje. Escriba un número, sin formato de porcentaje."))
    return _number(cell, decimal_mark)


def _percent(cell: Cell, decimal_mark: DecimalMark | None) -> Decimal:
    if isinstance(cell, str) and ("€" in cell or "eur" in cell.lower()):
        raise Refused(_("Esta columna no es un importe. Escriba un porcentaje, como 25 o 12,5."))
    return _number(cell.points if isinstance(cell, Percentage) else cell, decimal_mark)


def _number(cell: Cell, decimal_mark: DecimalMark | None) -> Decimal:
    if isinstance(cell, Decimal) and cell.adjusted() < MAX_WHOLE_DIGITS:
        return Decimal(cell)
    text = as_text(cell)
    if decimal_mark and (number := number_or_none(text, decimal_mark)) is not None:
        return number
    if decimal_mark and decimal_mark_of([text]):
        message = _("El archivo mezcla la coma y el punto como separador decimal. Use solo «%(mark)s».")
        raise Refused(message % {"mark": decimal_mark})
    number = parse_number(text, decimal_mark or ",")
    if decimal_mark is None and (other := number_or_none(text, ".")) != number:
        raise AmbiguousNumber(
            _(
                "¿Es %(with_comma)s o %(with_point)s? El archivo no permite saberlo. Indique si su "
                "separador decimal es la coma o el punto, o escriba los números sin separador de miles."
            )
            % {"with_comma": _reading(number), "with_point": _reading(other)}
        )
    return number


def _reading(number: Decimal | None) -> str:
    text = as_text(number)
    return text.rstrip("0").rstrip(",") if "," in text else text


def serial_date(cell: Cell, epoch: date) -> date | None:
    """The date of a cell that has lost its format."""
    if (
        isinstance(cell, Decimal)
        and cell == int(cell)
        and (day := epoch.toordinal() + int(cell)) in _SERIAL_DAYS
    ):
        return date.fromordinal(day)
    return None


def _date(cell: Cell) -> date:
    return serial_date(cell, EPOCH_1900) or parse_date(as_text(cell))
