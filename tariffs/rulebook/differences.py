"""What changed between two sets of tables."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from tariffs.rulebook.entries import BASIS, all_columns, by_table, meanings
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.tables import SPECS


@dataclass(frozen=True)
class Difference:
    """An added row has no `old`, and a removed one no `new`. `number` is that of `new`, if there is one."""

    spec: TableSpec
    number: int
    old: StoredRow | None
    new: StoredRow | None

    @property
    def changed_columns(self) -> list[Column]:
        if not (self.old and self.new):
            return []
        old, new = meanings(self.spec, self.old), meanings(self.spec, self.new)
        return [column for place, column in enumerate(all_columns(self.spec)) if old[place] != new[place]]


def differences(old: Iterable[StoredRow], new: Iterable[StoredRow]) -> list[Difference]:
    """The order of a table's rows decides nothing, and so is no difference."""
    before, after = by_table(old), by_table(new)
    return [
        difference
        for name, spec in SPECS.items()
        if before[name] != after[name]
        for difference in sorted(_compare(spec, before[name], after[name]), key=lambda found: found.number)
    ]


def _compare(
    spec: TableSpec, before: Sequence[StoredRow], after: Sequence[StoredRow]
) -> Iterator[Difference]:
    old, new = ({place: meanings(spec, row) for place, row in enumerate(rows)} for rows in (before, after))
    selectors = len(spec.selectors)
    _take_pairs(old, new, slice(None))
    # A changed row keeps its conditions, or else its values and its clause.
    for kept in (slice(selectors), slice(selectors, all_columns(spec).index(BASIS))):
        for was, now in _take_pairs(old, new, kept):
            yield Difference(spec, now + 1, before[was], after[now])
    yield from (Difference(spec, was + 1, before[was], None) for was in old)
    yield from (Difference(spec, now + 1, None, after[now]) for now in new)


def _take_pairs(
    old: dict[int, tuple[Any, ...]], new: dict[int, tuple[Any, ...]], part: slice
) -> list[tuple[int, int]]:
    """Remove from both sides the rows that agree in that part, and return their places."""
    waiting: dict[tuple[Any, ...], deque[int]] = defaultdict(deque)
    for place, meaning in old.items():
        waiting[meaning[part]].append(place)
    pairs = [(waiting[row[part]].popleft(), place) for place, row in new.items() if waiting[row[part]]]
    for was, now in pairs:
        del old[was], new[now]
    return pairs
