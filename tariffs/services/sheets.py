"""One tariff table as a sheet of a workbook, and back."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import partial

from django.utils.translation import gettext as _

from common import formats, tables
from common.parsing.numbers import DecimalMark
from common.problems import Problem, Refused, condensed
from common.tables.cells import Grid
from common.tables.reader import data_sheet
from common.tables.writer import LONGEST_SHEET_NAME, Value
from tariffs.rulebook.cells import Day, Either, Number
from tariffs.rulebook.entries import SOURCE, all_columns, columns_in_use, is_required, texts_of
from tariffs.rulebook.notation import Notation
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.tables import SPECS
from tariffs.services.figures import settle_figures

_PLACES = 6


def specs_by_sheet() -> dict[str, TableSpec]:
    """A sheet is called by as much of its table's title as Excel allows, or else by the table's name."""
    titles = {
        name: re.sub(r"[\[\]:*?/\\']", " ", spec.source_title)[:LONGEST_SHEET_NAME].strip()
        for name, spec in SPECS.items()
    }
    uses = Counter(titles.values())
    return {
        title if uses[title] == 1 else name[:LONGEST_SHEET_NAME]: SPECS[name]
        for name, title in titles.items()
    }


def sheet_of(
    spec: TableSpec, rows: Sequence[StoredRow], notation: Notation
) -> tuple[list[str], list[list[Value]]]:
    """The columns that no row uses go last."""
    columns = list(dict.fromkeys((*columns_in_use(spec, rows), *SOURCE, *all_columns(spec))))
    lines = [[_value(spec, column, texts, notation) for column in columns] for texts in map(texts_of, rows)]
    return [column.label for column in columns], lines


def _value(spec: TableSpec, column: Column, texts: dict[str, str], notation: Notation) -> Value:
    """A lone figure or date is written as one, so that the spreadsheet can work with it."""
    shown = notation.show(spec, column, texts)
    if isinstance(column.cell, Number | Day | Either):
        if re.fullmatch(r"-?[0-9.,]+", shown):
            return Decimal(texts[column.name])
        if re.fullmatch(r"[0-9/]{10}", shown):
            return date.fromisoformat(texts[column.name])
    return shown or None


@dataclass
class Reading:
    """How to read a file, and what is learnt of it, sheet after sheet."""

    decimal_mark: DecimalMark | None = None
    hidden_rows: tables.HiddenRows | None = None
    read: int = 0
    skipped: int = 0
    warnings: list[Problem] = field(default_factory=list)

    @property
    def summary(self) -> str:
        counts = {"read": formats.number(self.read), "skipped": formats.number(self.skipped)}
        return _("Filas leídas: %(read)s. Filas omitidas: %(skipped)s.") % counts


def rows_of(
    spec: TableSpec, grid: Grid, notation: Notation, reading: Reading | None = None
) -> tuple[list[StoredRow], list[Problem]]:
    """The rows that can be read, and the problems of the rest."""
    return _rows(spec, lambda _expected: grid, notation, {}, reading or Reading())


def rows_of_file(
    spec: TableSpec,
    content: bytes,
    notation: Notation,
    defaults: Mapping[str, str],
    reading: Reading | None = None,
) -> tuple[list[StoredRow], list[Problem]]:
    """The same, for a file that holds one table. `defaults` fill the columns that it leaves blank."""
    return _rows(spec, partial(data_sheet, content), notation, defaults, reading or Reading())


def _rows(
    spec: TableSpec,
    sheet_with: Callable[[Sequence[tables.Column]], Grid],
    notation: Notation,
    defaults: Mapping[str, str],
    reading: Reading,
) -> tuple[list[StoredRow], list[Problem]]:
    columns = all_columns(spec)
    expected = [
        tables.Column(
            c.name,
            tables.Kind.VERBATIM,
            [c.label],
            is_required(spec, c) and c.name not in defaults,
            places=_PLACES,
        )
        for c in columns
    ]
    try:
        table = tables.TableReader(
            sheet_with(expected), expected, decimal_mark=reading.decimal_mark, hidden_rows=reading.hidden_rows
        )
    except Refused as refusal:
        return [], [_labelled(problem, columns) for problem in refusal.problems]
    lines = [line for number in table.numbers if (line := table.row(number))]
    reading.read += len(table.numbers)
    reading.skipped += table.skipped
    reading.warnings += (_labelled(warning, columns) for warning in table.warnings())
    unknown = _("La tabla no tiene esta columna. Bórrela o corrija su título.")
    rows, problems = [], [*(Problem(unknown, 1, title) for title in table.unknown_headers), *table.problems]
    problems += settle_figures(lines, columns, reading.decimal_mark)
    for line in lines:
        typed = {name: text or defaults.get(name, "") for name, text in line.values.items()}
        try:
            rows.append(notation.read_row(spec, typed))
        except Refused as refusal:
            problems += [replace(p, row=line.number) for p in refusal.problems if p.field not in line.faulty]
    return rows, condensed(_labelled(problem, columns) for problem in problems)


def _labelled(problem: Problem, columns: Sequence[Column]) -> Problem:
    return replace(problem, field=next((c.label for c in columns if c.name == problem.field), problem.field))
