"""Figures that a file has as text, where `1.250` may be a price or over a thousand."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from common import tables
from common.parsing.numbers import DecimalMark, number_or_none
from common.problems import Problem, Refused
from common.tables.cells import cell_at
from common.tables.values import decimal_mark_of
from tariffs.rulebook.cells import Either, Number
from tariffs.rulebook.schema import Column


def settle_figures(
    rows: Sequence[tables.Row], columns: Sequence[Column], mark: DecimalMark | None
) -> list[Problem]:
    """Rewrite each lone figure with a decimal comma, as the editor reads it. Returns those left in doubt."""
    typed = [
        (row, column)
        for row in rows
        for column in columns
        if isinstance(column.cell, Number | Either)
        and row[column.name]
        and isinstance(cell_at(row.cells, row.positions[column.name][0]), str)
    ]
    mark = mark or decimal_mark_of(row[column.name] for row, column in typed)
    message = _("Puede llevar decimales o miles. Indique el separador decimal (--decimal-mark).")
    doubtful = []
    for row, column in typed:
        text = row[column.name]
        readings = {sign: number for sign in (",", ".") if (number := number_or_none(text, sign)) is not None}
        if len(set(readings.values())) > 1:
            readings = {
                sign: it for sign, it in readings.items() if (sign == mark if mark else _fits(column, it))
            }
            if len(readings) > 1:
                doubtful.append(Problem(message, row.number, column.name, text))
        if list(readings) == ["."]:
            row.values[column.name] = f"{readings['.']:f}".replace(".", ",") + " %" * ("%" in text)
    return doubtful


def _fits(column: Column, number: Decimal) -> bool:
    try:
        column.cell.parse(f"{number:f}")
    except Refused:
        return False
    return True
