"""Every way that a look-up can end, found without trying every value of every fact."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise, repeat
from typing import Any

from tariffs.rulebook import facts
from tariffs.rulebook.book import Rulebook, Table
from tariffs.rulebook.cells import Cell, Code, Day, Flag, Number, Word
from tariffs.rulebook.conditions import Range, named_values
from tariffs.rulebook.rows import Row
from tariffs.rulebook.schema import Column
from tariffs.rulebook.situation import DERIVED

_ANY = object()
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
        self._keys = {name: table.spec.key.name for name, table in book.tables.items() if table.spec.key}
        self._asked: dict[tuple[str, Any], list[str]] = {}
        self._found: dict[tuple[Any, ...], list[Outcome]] = {}

    def outcomes(self, table: str, known: Mapping[str, Any]) -> list[Outcome]:
        """A fact that is not in `known` may have any value; one given as a Range, any within it."""
        key = known.get(self._keys[table], _ANY) if table in self._keys else None
        if (asked := self._asked.get((table, key))) is None:
            asked = self._asked[table, key] = self._facts_asked(self.book[table], key)
        question = (table, key, *map(known.get, asked, repeat(_ANY)))
        if (found := self._found.get(question)) is None:
            relevant = {name: known[name] for name in asked if name in known}
            found = self._found[question] = self._answer(self.book[table], key, relevant)
        return found

    def winners(self, table: str, known: Mapping[str, Any]) -> list[Row]:
        return list({found.row: None for found in self.outcomes(table, known) if found.row})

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

    def _facts_asked(self, table: Table, key: Any) -> list[str]:
        rows = table.rows if key is _ANY else table.branches.get(key, [])
        names = {name for row in rows for name in row.when}
        return [c.name for c in table.spec.selectors if c.name in names or c is table.spec.key]

    def _answer(self, table: Table, key: Any, known: dict[str, Any]) -> list[Outcome]:
        spec = table.spec
        if spec.key and key is _ANY:
            cases = (known | {spec.key.name: value} for value in self.values_of(spec.key, table.rows))
            return [found for case in cases for found in self.outcomes(spec.name, case)]
        rows = table.branches.get(key, [])
        fixed = {name: value for name, value in known.items() if not isinstance(value, Range)}
        for name, value in fixed.items():
            rows = [row for row in rows if name not in row.when or value in row.when[name]]
        free = [spec.columns[name] for name in reversed(self._asked[spec.name, key]) if name not in fixed]
        return list(self._explore(tuple(rows), free, known, set()))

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
