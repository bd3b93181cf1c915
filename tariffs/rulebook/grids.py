"""A two-way table laid out as its annex prints it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from common.problems import Refused
from tariffs.rulebook.cells import Day, Number
from tariffs.rulebook.conditions import named_values, parse_condition
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.schema import Column, TableSpec

_MOST_ACROSS = 10


@dataclass(frozen=True)
class Grid:
    """`shared` holds the other conditions. `places` gives each filled square's place in the table."""

    shared: Mapping[str, str]
    down: Sequence[str]
    across: Sequence[str]
    places: Mapping[tuple[str, str], int]

    @property
    def squares(self) -> int:
        return len(self.down) * len(self.across)


def axes(spec: TableSpec) -> tuple[Column, Column]:
    assert spec.grid
    return spec.columns[spec.grid[0]], spec.columns[spec.grid[1]]


def grids_of(spec: TableSpec, rows: Mapping[int, StoredRow], most_squares: int) -> Iterator[Grid]:
    """One for each combination of the other conditions, in pieces where it is too large."""
    down, across = axes(spec)
    others = [column.name for column in spec.selectors if column not in (down, across)]
    groups: dict[Any, dict[tuple[str, str], int]] = defaultdict(dict)
    repeats: Counter[Any] = Counter()
    for place, row in rows.items():
        shared = tuple((name, row.cells[name]) for name in others if name in row.cells)
        square = (row.cells.get(down.name, ""), row.cells.get(across.name, ""))
        # A repeated row goes to a grid of its own, where it can be seen and deleted.
        repeats[shared, square] += 1
        groups[shared, repeats[shared, square]][square] = place
    for (shared, _repeat), places in groups.items():
        for tops in _pieces(_ordered(across, (top for _, top in places)), min(_MOST_ACROSS, most_squares)):
            sides = _ordered(down, (side for side, top in places if top in tops))
            for piece in _pieces(sides, most_squares // len(tops)):
                inside = {
                    (side, top): places[side, top] for side in piece for top in tops if (side, top) in places
                }
                filled = {top for _side, top in inside}
                yield Grid(dict(shared), piece, [top for top in tops if top in filled], inside)


def _ordered(column: Column, texts: Iterable[str]) -> list[str]:
    """Numbers and dates ascend; anything else keeps the table's order."""
    distinct = list(dict.fromkeys(texts))
    if not isinstance(column.cell, Number | Day):
        return distinct

    def bounds(text: str) -> tuple[list[Any], bool]:
        try:
            return sorted(named_values(parse_condition(text, column.cell))), text.startswith(">")
        except Refused:
            return [], False

    return sorted(distinct, key=bounds)


def _pieces(texts: Sequence[str], size: int) -> list[Sequence[str]]:
    return [texts[start : start + size] for start in range(0, len(texts), size)]
