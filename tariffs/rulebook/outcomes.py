"""Every way that a look-up can end, found without trying every value of every fact."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise
from typing import Any

from tariffs.rulebook import facts
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.cells import Cell, Code, Day, Flag, Number, Word
from tariffs.rulebook.conditions import Range, named_values
from tariffs.rulebook.rows import Row
from tariffs.rulebook.schema import Column
from tariffs.rulebook.situation import DERIVED

_MAY_BE_UNKNOWN = (
    facts.MUNICIPALITY,
    facts.ZONE,
    facts.VARIETY,
    facts.VARIETY_GROUP,
    facts.COVER_UNTIL,
    facts.CONTRACTED_ON,
)


@dataclass(frozen=True)
class Outcome:
    """The row that wins, or none, with an example of the facts that lead there."""

    row: Row | None
    example: Mapping[str, Any]


def samples(cell: Cell, named: set[Any]) -> list[Any]:
    """The named values, and one from each stretch between and beyond them."""
    match cell:
        case Day():
            days = named or {date(2000, 1, 1)}
            return sorted({day + timedelta(step) for day in days for step in (-1, 0, 1)})
        case Number(low, high, whole):
            points = sorted(named | {low, high})
            between = {left + 1 if whole else Fraction(left + right, 2) for left, right in pairwise(points)}
            return sorted({*points, *between})
    return sorted(named)


def named_in(rows: Iterable[Row], name: str) -> set[Any]:
    return {value for row in rows if name in row.when for value in named_values(row.when[name])}


def split(rows: Sequence[Row], name: str, values: Sequence[Any]) -> dict[tuple[Row, ...], Any]:
    """Each set of rows that some value of a fact leaves standing, with the first such value."""
    standing: dict[Any, list[Row]] = defaultdict(list)
    for row in rows:
        condition = row.when.get(name)
        if isinstance(condition, Range):
            condition = frozenset(value for value in values if value in condition)
        for value in values if condition is None else condition:
            standing[value].append(row)
    groups: dict[tuple[Row, ...], Any] = {}
    for value in values:
        groups.setdefault(tuple(standing[value]), value)
    return groups


class Explorer:
    def __init__(self, book: Rulebook) -> None:
        self.book = book
        self._asked: dict[tuple[str, Any], list[Column]] = {}
        self._found: dict[tuple[Any, ...], list[Outcome]] = {}

    def outcomes(self, table: str, known: Mapping[str, Any]) -> list[Outcome]:
        """A fact that is not in `known` may have any value; one given as a Range, any within it."""
        spec = self.book[table].spec
        key = known.get(spec.key.name) if spec.key else None
        if spec.key and spec.key.name not in known:
            keys = self.values_of(spec.key, self.book[table].rows)
            return [found for key in keys for found in self.outcomes(table, {**known, spec.key.name: key})]
        rows = self.book[table].branches.get(key, [])
        if (table, key) not in self._asked:
            names = {name for row in rows for name in row.when}
            self._asked[table, key] = [c for c in spec.selectors if c.name in names or c is spec.key]
        asked = self._asked[table, key]
        relevant = {column.name: known[column.name] for column in asked if column.name in known}
        if (question := (table, *relevant.items())) not in self._found:
            fixed = {name: value for name, value in relevant.items() if not isinstance(value, Range)}
            for name, value in fixed.items():
                rows = [row for row in rows if name not in row.when or value in row.when[name]]
            free = [column for column in reversed(asked) if column.name not in fixed]
            self._found[question] = list(self._explore(tuple(rows), free, relevant, set()))
        return self._found[question]

    def winners(self, table: str, known: Mapping[str, Any]) -> list[Row]:
        return list(dict.fromkeys(found.row for found in self.outcomes(table, known) if found.row))

    def values_of(self, column: Column, rows: Sequence[Row]) -> list[Any]:
        if column.name in DERIVED:
            table, name = DERIVED[column.name]
            return sorted({row[name] for row in self.book[table].rows})
        match column.cell:
            case Flag():
                return [False, True]
            case Word(terms):
                return list(terms)
            case Code(defined_in) if defined_in:
                return list(self.book[defined_in].branches)
        return samples(column.cell, named_in(rows, column.name))

    def _explore(
        self, rows: tuple[Row, ...], free: list[Column], example: dict[str, Any], seen: set[Any]
    ) -> Iterator[Outcome]:
        """`rows` are those still standing, the most specific first."""
        if not rows or not any(column.name in rows[0].when for column in free):
            settled = {name: value for name, value in example.items() if not isinstance(value, Range)}
            yield Outcome(rows[0] if rows else None, settled)
        elif (rows, len(free)) not in seen:
            seen.add((rows, len(free)))
            column, *rest = free
            if not any(column.name in row.when for row in rows):
                yield from self._explore(rows, rest, example, seen)
                return
            values = self.values_of(column, rows) + [None] * (column in _MAY_BE_UNKNOWN)
            if limits := example.get(column.name):
                values = [value for value in values if value in limits]
            for standing, value in split(rows, column.name, values).items():
                yield from self._explore(standing, rest, example | {column.name: value}, seen)
