"""A two-way table as grids: filling a square adds its row, and emptying it deletes the row."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator

from tariffs.forms.tables import MOST_BOXES, Box, TableForm
from tariffs.rulebook.entries import BASIS, CLAUSE, is_official, row_from
from tariffs.rulebook.grids import Grid, axes, grids_of
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.texts import citation


@dataclass
class Square:
    """`row` is the square's own row or, where it has no `place` yet, the row that filling it would start."""

    place: int | None
    row: StoredRow
    boxes: list[Box]
    where: str

    @property
    def is_unofficial(self) -> bool:
        return self.place is not None and not is_official(self.row)


@dataclass
class Panel:
    caption: str
    clauses: list[str]
    tops: list[str]
    lines: list[tuple[str, list[Square]]]


class GridsForm(TableForm):
    layout = "grids"

    def __init__(self, *args: Any, page: str | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.down, self.across = axes(self.spec)
        most_squares = MOST_BOXES // len(self.spec.values)
        pages = _packed(grids_of(self.spec, self.listed, most_squares), most_squares)
        self.page = Paginator(pages, 1).get_page(page)
        self.panels = [self._panel(serial, grid) for serial, grid in enumerate(self.page[0])]
        self.source = [self._box("changed", column, {}) for column in (CLAUSE, BASIS)]

    def edited_rows(self) -> list[StoredRow]:
        changes, added = {}, []
        for square in (square for panel in self.panels for _side, line in panel.lines for square in line):
            row = self._edited(square) if any(box.text.strip() for box in square.boxes) else None
            if square.place is None:
                added.append(row)
            else:
                changes[square.place] = row
        return self._with(changes, added)

    def _edited(self, square: Square) -> StoredRow | None:
        row = self._read(square.boxes, square.row)
        source = [box for box in self.source if box.text.strip()]
        return self._read(source, row) if row and row != square.row and source else row

    def _panel(self, serial: int, grid: Grid) -> Panel:
        rows = [self.rows[place] for place in grid.places.values()]
        in_use = {
            (top, name) for (_side, top), place in grid.places.items() for name in self.rows[place].cells
        }
        first, *others = self.spec.values
        # A new square cites what its column cites.
        sources = {
            row.cells.get(self.across.name, ""): {CLAUSE.name: row.clause, BASIS.name: row.basis}
            for row in rows
        }

        def square(side: str, top: str) -> Square:
            place = grid.places.get((side, top))
            blank = {**grid.shared, self.down.name: side, self.across.name: top, **sources[top]}
            row = row_from(self.spec, blank) if place is None else self.rows[place]
            prefix = (
                f"g{serial}.{grid.down.index(side)}.{grid.across.index(top)}"
                if place is None
                else f"r{place}"
            )
            columns = [first, *(c for c in others if c.required or (top, c.name) in in_use)]
            boxes = [self._box(prefix, column, row.cells) for column in columns]
            return Square(place, row, boxes, self.notation.describe(self.spec, row.cells))

        show = self.notation.show
        return Panel(
            caption=self.notation.describe(self.spec, grid.shared),
            clauses=list(dict.fromkeys(citation(row.clause) for row in rows)),
            tops=[
                show(self.spec, self.across, {**grid.shared, self.across.name: top}) for top in grid.across
            ],
            lines=[
                (
                    show(self.spec, self.down, {**grid.shared, self.down.name: side}),
                    [square(side, top) for top in grid.across],
                )
                for side in grid.down
            ],
        )


def _packed(grids: Iterable[Grid], most_squares: int) -> list[list[Grid]]:
    pages: list[list[Grid]] = [[]]
    for grid in grids:
        if sum(other.squares for other in pages[-1]) + grid.squares > most_squares:
            pages.append([])
        pages[-1].append(grid)
    return pages
