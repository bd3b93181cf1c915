"""What a table's two layouts share: one page of text boxes, which keep what was typed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from common.parsing.words import fold
from common.problems import Refused
from tariffs.rulebook.cells import Text
from tariffs.rulebook.entries import all_columns, is_official, texts_of
from tariffs.rulebook.notation import Notation
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.schema import Column, TableSpec

# Django refuses a form of more than 1,000 fields.
MOST_BOXES = 950
_LONGEST_LINE = 18


@dataclass
class Box:
    name: str
    column: Column
    text: str
    error: str = ""

    @property
    def size(self) -> int:
        return max(len(self.text), 12 if isinstance(self.column.cell, Text) else 4)

    @property
    def wraps(self) -> bool:
        return len(self.text) > _LONGEST_LINE


class TableForm:
    """Unbound, it also serves to show the table.

    `search` lists only the rows with all its words, and `unofficial` only the assumed and illustrative ones.
    """

    def __init__(
        self,
        spec: TableSpec,
        rows: Sequence[StoredRow],
        notation: Notation,
        *,
        data: Mapping[str, str] | None = None,
        search: str = "",
        unofficial: bool = False,
    ) -> None:
        self.spec, self.rows, self.notation = spec, rows, notation
        self.data = data or {}
        words = [fold(word) for word in search.split()]
        self.listed = {
            place: row
            for place, row in enumerate(rows)
            if not (unofficial and is_official(row)) and (not words or self._has(row, words))
        }
        self.has_errors = False

    def edited_rows(self) -> list[StoredRow]:
        """The whole table, with this page's changes. Of no use if `has_errors` is then set."""
        raise NotImplementedError

    def choices(self) -> dict[str, list[str]]:
        return {column.name: self.notation.choices(self.spec, column) for column in all_columns(self.spec)}

    def _box(self, prefix: str, column: Column, texts: Mapping[str, str]) -> Box:
        name = f"{prefix}-{column.name}"
        return Box(name, column, self.data.get(name, self.notation.show(self.spec, column, texts)))

    def _read(self, boxes: Sequence[Box], before: StoredRow | None) -> StoredRow | None:
        """Each error is left beside its box."""
        try:
            return self.notation.read_row(self.spec, {box.column.name: box.text for box in boxes}, before)
        except Refused as refusal:
            self.has_errors = True
            by_column = {box.column.name: box for box in boxes}
            for problem in refusal.problems:
                by_column.get(problem.field, boxes[0]).error = problem.message
            return None

    def _with(
        self, changes: Mapping[int, StoredRow | None], added: Sequence[StoredRow | None]
    ) -> list[StoredRow]:
        kept = [changes.get(place, row) for place, row in enumerate(self.rows)]
        return [row for row in (*kept, *added) if row]

    def _has(self, row: StoredRow, words: Sequence[str]) -> bool:
        texts = texts_of(row)
        shown = [self.notation.show(self.spec, c, texts) for c in all_columns(self.spec) if c.name in texts]
        folded = " ".join(map(fold, shown))
        return all(word in folded for word in words)
