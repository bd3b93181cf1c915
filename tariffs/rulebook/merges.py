"""Carrying the changes between two sets of shipped tables into an office's own."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from common.problems import Refused
from tariffs.rulebook.conditions import named_values
from tariffs.rulebook.differences import Difference, differences
from tariffs.rulebook.entries import by_table, meanings
from tariffs.rulebook.outcomes import samples
from tariffs.rulebook.rows import StoredRow, parse_row
from tariffs.rulebook.schema import TableSpec


@dataclass(frozen=True)
class Merge:
    rows: list[StoredRow]
    conflicts: list[Difference]
    """The shipped changes left out: `old` is the office's row, which stays, and `new` the shipped one."""


def merge(*, base: Sequence[StoredRow], ours: Sequence[StoredRow], theirs: Sequence[StoredRow]) -> Merge:
    """Row by row. Where both sides changed `base`, and not alike, ours stands."""
    tables, edits, changes = by_table(ours), differences(base, ours), differences(base, theirs)
    conflicts = []
    for name, spec in {change.spec.name: change.spec for change in changes}.items():
        table = _Table(spec, tables[name], [edit for edit in edits if edit.spec is spec])
        conflicts += [
            conflict for change in changes if change.spec is spec and (conflict := table.take(change))
        ]
        tables[name] = [row for row in table.rows if row]
    return Merge([row for rows in tables.values() for row in rows], conflicts)


class _Table:
    """One of the office's tables. A removed row leaves a hole, so that the others keep their numbers."""

    def __init__(self, spec: TableSpec, rows: Iterable[StoredRow], edits: Sequence[Difference]) -> None:
        self.spec, self.edits = spec, edits
        self.rows: list[StoredRow | None] = list(rows)
        self.places = {meanings(spec, row): place for place, row in enumerate(self.rows) if row}

    def take(self, change: Difference) -> Difference | None:
        """Applies a shipped change, or returns the conflict that keeps it out."""
        old, new = change.old, change.new
        if new and meanings(self.spec, new) in self.places:
            new = None  # The office has that very row already.
        edit = next((edit for edit in self.edits if old and edit.old is old), None)
        if edit and not new and (change.new or not edit.new):
            return None
        if rival := edit or (new and self._overruled_by(new, old)):
            return Difference(self.spec, rival.number, rival.new, new)
        if old:
            self.rows[self.places[meanings(self.spec, old)]] = new
        elif new:
            self.rows.append(new)
        return None

    def _overruled_by(self, new: StoredRow, old: StoredRow | None) -> Difference | None:
        """An edit of the office that `new` would tie with, or beat in cases that `old` left to it."""
        for edit in filter(self._changes_a_rule, self.edits):
            if edit.new and self._prevails(new, edit.new) and not (old and self._prevails(old, edit.new)):
                return edit
        return None

    def _changes_a_rule(self, edit: Difference) -> bool:
        """A new clause, basis or note is no reason to keep out another row."""
        return not edit.old or any(column.name in self.spec.columns for column in edit.changed_columns)

    def _prevails(self, first: StoredRow, second: StoredRow) -> bool:
        """Whether some case matches both, and `second` does not win it."""
        try:
            one, other = parse_row(self.spec, first, 1), parse_row(self.spec, second, 2)
        except Refused:
            return False
        shared = [column for column in self.spec.selectors if column.name in one.when.keys() & other.when]
        for column in shared:
            mine, yours = one.when[column.name], other.when[column.name]
            values = samples(column.cell, named_values(mine) | named_values(yours))
            if not any(value in mine and value in yours for value in values):
                return False
        return one.specificity >= other.specificity
