"""Rows that are equally specific and can both match, so that neither wins."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from common.translation import gettext as _
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.checks.faults import Fault
from tariffs.rulebook.notation import Notation
from tariffs.rulebook.outcomes import named_in, samples, split
from tariffs.rulebook.rows import Row
from tariffs.rulebook.schema import Column


def overlaps(book: Rulebook, notation: Notation) -> Iterator[Fault]:
    for name, table in book.tables.items():
        peers: dict[tuple[bool, ...], list[Row]] = defaultdict(list)
        for row in table.rows:
            peers[row.specificity].append(row)
        ties: dict[int, tuple[int, dict[str, Any]]] = {}
        for rows in peers.values():
            columns = [column for column in table.spec.selectors if column.name in rows[0].when]
            for (first, *others), example in _tied(rows, columns, {}):
                for other in others:
                    ties.setdefault(other.number, (first.number, example))
        for number, (rival, example) in sorted(ties.items()):
            words = {"rival": rival, "case": notation.describe_facts(table.spec, example) or _("todo caso")}
            yield Fault(name, _("se solapa con la fila %(rival)d: ambas valen para %(case)s") % words, number)


def _tied(
    rows: Sequence[Row], columns: Sequence[Column], example: dict[str, Any]
) -> Iterator[tuple[Sequence[Row], dict[str, Any]]]:
    """Rows are parted one column at a time, because a table can be too long to compare in pairs."""
    if len(rows) < 2:
        return
    if not columns:
        yield rows, example
        return
    column, *rest = columns
    values = samples(column.cell, named_in(rows, column.name))
    for standing, value in split(rows, column.name, values).items():
        yield from _tied(standing, rest, example | {column.name: value})
