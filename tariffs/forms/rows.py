"""A table as a list of rows, with only the columns in use."""

from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator

from tariffs.forms.tables import MOST_BOXES, Box, TableForm
from tariffs.rulebook.entries import BASIS, CLAUSE, SOURCE, all_columns, columns_in_use, texts_of
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.schema import TableSpec
from tariffs.rulebook.vocabulary import Basis

MOST_NEW_ROWS = 10
_MOST_ROWS = 50


def rows_per_page(spec: TableSpec) -> int:
    """Sized for every column, so that adding one leaves the same rows on the page."""
    return max(1, min(_MOST_ROWS, MOST_BOXES // (len(all_columns(spec)) + 1) - MOST_NEW_ROWS))


@dataclass
class Line:
    """`place` is the row's place in the table; a row being added has none."""

    prefix: str
    place: int | None
    row: StoredRow | None
    boxes: list[Box]
    deleted: bool

    @property
    def cells(self) -> list[Box]:
        return self.boxes[: -len(SOURCE)]


class RowsForm(TableForm):
    layout = "rows"

    def __init__(self, *args: Any, page: str | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.page = Paginator(list(self.listed), rows_per_page(self.spec)).get_page(page)
        used = columns_in_use(self.spec, self.listed.values())
        asked = {self.data.get("column"), *self.data.get("added_columns", "").split()}
        unused = [column for column in self.spec.columns.values() if column not in used]
        self.added_columns = [column for column in unused if column.name in asked]
        self.other_columns = [column for column in unused if column.name not in asked]
        self.columns = sorted((*used, *self.added_columns), key=lambda column: column in self.spec.values)
        self.lines = [self._line(f"r{place}", place, texts_of(self.rows[place])) for place in self.page]
        posted = sum(f"n{serial}-{CLAUSE.name}" in self.data for serial in range(MOST_NEW_ROWS))
        self.new_rows = min(MOST_NEW_ROWS, max(posted + ("add_row" in self.data), not self.rows))
        defaults = {CLAUSE.name: self.rows[-1].clause if self.rows else "", BASIS.name: Basis.PRINTED.value}
        self.lines += [self._line(f"n{serial}", None, defaults) for serial in range(self.new_rows)]

    @property
    def can_add_row(self) -> bool:
        return self.new_rows < MOST_NEW_ROWS

    def edited_rows(self) -> list[StoredRow]:
        changes, added = {}, []
        for line in self.lines:
            if line.place is not None:
                changes[line.place] = None if line.deleted else self._read(line.boxes, line.row)
            elif not line.deleted and any(box.text.strip() for box in line.cells):
                added.append(self._read(line.boxes, None))
        return self._with(changes, added)

    def _line(self, prefix: str, place: int | None, texts: dict[str, str]) -> Line:
        boxes = [self._box(prefix, column, texts) for column in (*self.columns, *SOURCE)]
        row = None if place is None else self.rows[place]
        return Line(prefix, place, row, boxes, deleted=f"{prefix}-delete" in self.data)
