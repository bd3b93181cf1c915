"""A plan's tables, moved to another year."""

import re
from calendar import isleap
from collections.abc import Iterable, Sequence
from dataclasses import replace

from common.translation import pgettext_noop
from tariffs.rulebook.cells import Cell, Day, Either, Several
from tariffs.rulebook.entries import is_official
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.tables import SPECS
from tariffs.rulebook.vocabulary import Basis

# Stored with the row and recognised later, so never translated.
SHIFTED_NOTE = pgettext_noop("plan", "Fechas trasladadas de otro año; ningún texto las confirma.")

_DATE = re.compile(r"(?P<sign>[<>]=?)?(?P<year>[0-9]{4})-(?P<day>[0-9]{2}-[0-9]{2})")


def rolled(rows: Iterable[StoredRow], years: int) -> list[StoredRow]:
    return [_rolled(row, years) for row in rows]


def _rolled(row: StoredRow, years: int) -> StoredRow:
    dated = {name: _DATE.sub(lambda day: _shifted(day, years), text) for name, text in _dated(row).items()}
    moved = replace(row, cells={**row.cells, **dated})
    if moved == row or not is_official(row):
        return moved
    return replace(moved, basis=Basis.ASSUMED.value, note=f"{SHIFTED_NOTE} {row.note}".strip())


def _shifted(found: re.Match[str], years: int) -> str:
    sign, year, day = found["sign"] or "", int(found["year"]) + years, found["day"]
    if day == "02-29" and not isleap(year):
        # Ranges that met at 29 February must still meet, with no day in both.
        day = "03-01" if sign in (">=", "<") else "02-28"
    return f"{sign}{year}-{day}"


def confirmed(before: Sequence[StoredRow], after: Iterable[StoredRow]) -> list[StoredRow]:
    """A shifted row stops being assumed once an editor gives it other dates, or another basis."""
    shifted = [row for row in before if SHIFTED_NOTE in row.note]
    untouched = {frozenset(row.cells.items()) for row in shifted}
    redatable = {_undated(row) for row in shifted}

    def settled(row: StoredRow) -> StoredRow:
        if SHIFTED_NOTE not in row.note:
            return row
        note = row.note.replace(SHIFTED_NOTE, "").strip()
        if row.basis != Basis.ASSUMED:
            return replace(row, note=note)
        if frozenset(row.cells.items()) not in untouched and _undated(row) in redatable:
            return replace(row, basis=Basis.PRINTED.value, note=note)
        return row

    return [settled(row) for row in after]


def _dated(row: StoredRow) -> dict[str, str]:
    columns = SPECS[row.table].columns
    return {name: text for name, text in row.cells.items() if _holds_days(columns[name].cell)}


def _undated(row: StoredRow) -> frozenset[tuple[str, str]]:
    return frozenset(row.cells.items() - _dated(row).items())


def _holds_days(cell: Cell) -> bool:
    match cell:
        case Several(item):
            return _holds_days(item)
        case Either(first, second):
            return _holds_days(first) or _holds_days(second)
    return isinstance(cell, Day)
