"""What only a whole column shows: formulas never calculated, fractions among percentages, swapped dates."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from common.parsing.dates import day_and_month
from common.parsing.numbers import number_or_none
from common.tables.cells import (
    UNCALCULATED,
    Cell,
    Percentage,
    SheetNumber,
    Unreadable,
    as_text,
    formula_result,
)
from common.tables.columns import Kind
from common.tables.sheet import Calculation
from common.translation import gettext as _

_MONTHS = 12


@dataclass(frozen=True, slots=True)
class Verdict:
    """One message for all the cells that it `concerns`."""

    message: str
    concerns: Callable[[Cell], bool]
    refuses: bool = False


def survey(cells: list[Cell], kind: Kind, calculation: Calculation, *, is_english: bool) -> Iterator[Verdict]:
    """`is_english` says that the file writes its numbers with a decimal point."""
    if {SheetNumber, Percentage, Unreadable}.intersection(map(type, cells)):
        yield from _formulas(cells, calculation)
    if kind in (Kind.PERCENT, Kind.VERBATIM):
        yield from _fractions(cells, kind)
    if kind in (Kind.DATE, Kind.VERBATIM):
        yield from _dates(set(cells), is_english=is_english)


def _formulas(cells: list[Cell], calculation: Calculation) -> Iterator[Verdict]:
    results = {formula_result(cell) for cell in cells} - {None}
    are_stand_ins = results == {0} and calculation is Calculation.PENDING
    if are_stand_ins or UNCALCULATED in cells:
        message = _(
            "Las fórmulas de esta columna están sin calcular. "
            "Abra el libro en una hoja de cálculo, recalcúlelo y guárdelo de nuevo."
        )
        yield Verdict(
            message, lambda cell: cell == UNCALCULATED or (are_stand_ins and _is_formula(cell)), refuses=True
        )
    elif results == {0}:
        yield Verdict(
            _("Todas las fórmulas de esta columna dan 0. Compruebe que el libro se guardó ya calculado."),
            _is_formula,
        )
    elif results and calculation is Calculation.MANUAL:
        yield Verdict(
            _(
                "El libro tiene el cálculo en manual. "
                "Compruebe que las fórmulas de esta columna están al día."
            ),
            _is_formula,
        )


def _is_formula(cell: Cell) -> bool:
    return formula_result(cell) is not None


def _fractions(cells: list[Cell], kind: Kind) -> Iterator[Verdict]:
    signed = sum(map(_has_sign, cells))
    if not signed and kind is Kind.VERBATIM:
        return
    unsigned = Counter(cell for cell in cells if not _has_sign(cell))
    bare = {cell: number for cell in unsigned if (number := _number(cell))}

    def among(test: Callable[[Decimal], bool]) -> Callable[[Cell], bool]:
        found = {cell for cell, number in bare.items() if test(number)}
        return lambda cell: cell in found and not _has_sign(cell)

    doubt = _(
        "Se lee como un porcentaje que no pasa del 1 por ciento. Una cuarta parte se escribe 25, no 0,25."
    )
    if signed >= sum(unsigned[cell] for cell in bare):
        message = _(
            "Las demás celdas de la columna llevan el signo de porcentaje, y esta parece una fracción. "
            "Escríbala con el signo: una cuarta parte es 25 %, no 0,25."
        )
        yield Verdict(message, among(lambda number: 0 < number < 1), refuses=True)
        yield Verdict(doubt, among(lambda number: number == 1))
    elif kind is Kind.PERCENT:
        are_all_small = max(bare.values()) <= 1
        yield Verdict(doubt, among(lambda number: 0 < number < 1 or (number == 1 and are_all_small)))


def _has_sign(cell: Cell) -> bool:
    return isinstance(cell, Percentage) or (
        isinstance(cell, str | SheetNumber) and as_text(cell).endswith("%")
    )


def _number(cell: Cell) -> Decimal | None:
    if isinstance(cell, str):
        return number_or_none(cell, ",") or number_or_none(cell, ".")
    return cell if isinstance(cell, Decimal) else None


def _dates(cells: set[Cell], *, is_english: bool) -> Iterator[Verdict]:
    written = {cell: parts for cell in cells if isinstance(cell, str) and (parts := day_and_month(cell))}
    real = {cell for cell in cells if isinstance(cell, date)}
    if month_first := {text for text, (day, month) in written.items() if 0 < day <= _MONTHS < month <= 31}:
        message = _(
            "La fecha lleva el mes delante del día. "
            "Escriba en toda la columna día, mes y año, como 31/12/2025."
        )
        yield Verdict(message, month_first.__contains__, refuses=True)
    elif any(day > _MONTHS for day, _month in written.values()):
        if all(it.day <= _MONTHS for it in real):
            message = _(
                "La columna mezcla fechas y textos, como cuando una hoja de cálculo cambia el día por "
                "el mes. Compruebe esta fecha."
            )
            yield Verdict(message, {it for it in real if it.day != it.month}.__contains__)
    elif is_english:
        message = _(
            "El archivo escribe los números a la inglesa, y sus fechas podrían llevar el mes "
            "delante. Se leen como día, mes y año."
        )
        yield Verdict(message, {text for text, (day, month) in written.items() if day != month}.__contains__)
