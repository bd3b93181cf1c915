"""A stored row as people edit it: its cells, clause, basis and note, all as columns."""

from collections.abc import Iterable, Mapping
from typing import Any

from common.problems import Refused
from common.translation import gettext_noop as _
from tariffs.rulebook.cells import Cell, Text, Word
from tariffs.rulebook.conditions import parse_condition
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.tables import SPECS
from tariffs.rulebook.vocabulary import Basis

CLAUSE = Column("clause", _("Cláusula"), Text())
BASIS = Column("basis", _("Origen"), Word(Basis))
NOTE = Column("note", _("Nota"), Text(), required=False)
SOURCE = (CLAUSE, BASIS, NOTE)
LONGEST_CLAUSE = 200


def all_columns(spec: TableSpec) -> tuple[Column, ...]:
    return (*spec.selectors, *spec.values, *SOURCE)


def is_required(spec: TableSpec, column: Column) -> bool:
    return column is spec.key or (column.required and column not in spec.conditions)


def columns_in_use(spec: TableSpec, rows: Iterable[StoredRow]) -> list[Column]:
    """The key, the conditions from the broadest to the narrowest, and then the values."""
    used = {name for row in rows for name in row.cells}
    ordered = (*([spec.key] if spec.key else []), *reversed(spec.conditions), *spec.values)
    return [column for column in ordered if column.name in used or is_required(spec, column)]


def texts_of(row: StoredRow) -> dict[str, str]:
    return {**row.cells, CLAUSE.name: row.clause, BASIS.name: row.basis, NOTE.name: row.note}


def row_from(spec: TableSpec, texts: Mapping[str, str]) -> StoredRow:
    cells = {name: texts[name] for name in spec.columns if texts.get(name)}
    return StoredRow(spec.name, cells, *(texts.get(column.name, "") for column in SOURCE))


def is_official(row: StoredRow) -> bool:
    return Basis(row.basis).is_official


def by_table(rows: Iterable[StoredRow]) -> dict[str, list[StoredRow]]:
    """Every table, with or without rows, in the order of the annexes."""
    tables: dict[str, list[StoredRow]] = {name: [] for name in SPECS}
    for row in rows:
        tables.setdefault(row.table, []).append(row)
    return tables


def meanings(spec: TableSpec, row: StoredRow) -> tuple[Any, ...]:
    """One for each of `all_columns`; equal for texts that say the same, as `0.5` and `0.50` do."""
    texts = texts_of(row)
    return tuple(
        _meaning(column.cell, texts.get(column.name, ""), place < len(spec.selectors))
        for place, column in enumerate(all_columns(spec))
    )


def _meaning(cell: Cell, text: str, is_condition: bool) -> Any:
    if not (text := " ".join(text.split())):
        return None
    try:
        return parse_condition(text, cell) if is_condition else cell.parse(text)
    except Refused:
        return text
