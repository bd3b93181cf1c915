"""Looking rules up: the most specific matching row wins, and a tie or a gap is an error."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from fractions import Fraction
from numbers import Rational
from types import MappingProxyType
from typing import Any

from common import formats
from common.problems import Problem, Refused
from common.translation import gettext as _
from tariffs.rulebook.conditions import named_values
from tariffs.rulebook.decision_tree import Node
from tariffs.rulebook.rows import Row, StoredRow, parse_row
from tariffs.rulebook.schema import TableSpec
from tariffs.rulebook.tables import SPECS
from tariffs.rulebook.texts import PROPER_NAME_TABLES, plan_text
from tariffs.rulebook.vocabulary import Term

_NOTHING: Mapping[str, Any] = {}


class Table:
    def __init__(self, spec: TableSpec, rows: Sequence[Row]) -> None:
        self.spec = spec
        self.rows = tuple(rows)
        branches: dict[Any, list[Row]] = defaultdict(list)
        for row in self.rows:
            for key in sorted(named_values(row.when[spec.key.name])) if spec.key else [None]:
                branches[key].append(row)
        self.branches = {
            key: sorted(rows, key=lambda row: row.specificity, reverse=True) for key, rows in branches.items()
        }
        """The rows of each key, the most specific first."""
        self.entries = MappingProxyType({key: rows[-1] for key, rows in self.branches.items()})
        """A catalogue's rows by their key."""
        in_order = sorted(self.rows, key=lambda row: row.specificity, reverse=True)
        self._root = Node([(row, row.when) for row in in_order])

    def search(self, facts: Mapping[str, Any], more: Mapping[str, Any] = _NOTHING) -> Row | None:
        """`more` adds facts for this look-up alone."""
        node = self._root
        while fact := node.fact:
            value = more[fact] if fact in more else facts[fact]
            node = node.children.get(value) or node.grow(value)
        if node.rival and node.winner:
            raise self._tie(node.winner, node.rival, {**facts, **more})
        return node.winner

    def find(self, facts: Mapping[str, Any], more: Mapping[str, Any] = _NOTHING) -> Row:
        if row := self.search(facts, more):
            return row
        raise self.gap({**facts, **more})

    def gap(self, facts: Mapping[str, Any]) -> Refused:
        return Refused(
            _("la tabla «%(table)s» no tiene fila para %(facts)s")
            % {"table": self.spec.title, "facts": self.describe(facts)}
        )

    def _tie(self, first: Row, second: Row, facts: Mapping[str, Any]) -> Refused:
        return Refused(
            _("las filas %(first)d y %(second)d de la tabla «%(table)s» empatan para %(facts)s")
            % {
                "first": first.number,
                "second": second.number,
                "table": self.spec.title,
                "facts": self.describe(facts),
            }
        )

    def describe(self, facts: Mapping[str, Any]) -> str:
        known = [column for column in self.spec.selectors if facts.get(column.name) is not None]
        return ", ".join(f"{column.label} = {_in_words(facts[column.name])}" for column in known) or _(
            "este caso"
        )


def _in_words(fact: Any) -> str:
    match fact:
        case bool():
            return _("sí") if fact else _("no")
        case Term():
            return fact.label
        case date():
            return formats.day(fact)
        case Rational() if not isinstance(fact, int):
            return formats.number(Fraction(int(fact.numerator), int(fact.denominator)))
    return str(fact)


class Rulebook:
    """One version of one plan."""

    def __init__(self, plan: str, stored_rows: Iterable[StoredRow]) -> None:
        self.plan = plan
        rows: dict[str, list[Row]] = {name: [] for name in SPECS}
        counts: dict[str, int] = defaultdict(int)
        problems: list[Problem] = []
        for stored in stored_rows:
            counts[stored.table] += 1
            if stored.table not in SPECS:
                problems.append(Problem(_("no existe esta tabla"), value=stored.table))
                continue
            try:
                rows[stored.table].append(parse_row(SPECS[stored.table], stored, counts[stored.table]))
            except Refused as refusal:
                problems += refusal.problems
        if problems:
            raise Refused(problems)
        self.tables = {name: Table(SPECS[name], rows[name]) for name in SPECS}
        self.memory: dict[Any, Any] = {}
        """What `remembering` has worked out from these rows."""
        self.results_in_memory = 0

    def __getitem__(self, table: str) -> Table:
        return self.tables[table]

    def names(self, table: str) -> dict[str, str]:
        """The names that a catalogue (modules, crops, choices…) gives to its codes, for the reader."""
        names = self.source_names(table)
        return names if table in PROPER_NAME_TABLES else {code: plan_text(names[code]) for code in names}

    def source_names(self, table: str) -> dict[str, str]:
        """As the plan writes them, for what is stored."""
        return {code: row["name"] for code, row in self[table].entries.items()}
