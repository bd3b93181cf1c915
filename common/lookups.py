"""Filtering by many values."""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from django.db.models import (
    Aggregate,
    BigIntegerField,
    Case,
    Count,
    F,
    Lookup,
    Max,
    Min,
    Q,
    QuerySet,
    TextField,
    When,
)


class Ids(NamedTuple):
    """Ready to be sent, as often as needed."""

    listed: str
    lowest: int
    highest: int
    size: int


_NO_IDS = Ids("", 1, 0, 0)


class _Listed(Aggregate):
    function = "STRING_AGG"
    template = "%(function)s(CAST(%(expressions)s AS text), ',')"
    output_field = TextField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        return self.as_sql(compiler, connection, function="GROUP_CONCAT")


_AS_IDS = {"listed": _Listed("pk"), "lowest": Min("pk"), "highest": Max("pk"), "size": Count("pk")}


def ids_of(records: QuerySet[Any]) -> Ids:
    """The database lists them several times as fast as Python reads them row by row."""
    found = records.aggregate(**_AS_IDS)
    return Ids(**found) if found["size"] else _NO_IDS


def ids_split(records: QuerySet[Any], condition: Q) -> tuple[Ids, Ids]:
    """Those that meet the condition and the rest, in one pass."""
    sides = (
        records.values(meets=Case(When(condition, then=True), default=False)).annotate(**_AS_IDS).order_by()
    )
    found = {side.pop("meets"): Ids(**side) for side in map(dict, sides)}
    return found.get(True, _NO_IDS), found.get(False, _NO_IDS)


class Among(Lookup[Any]):
    """`filter(Among("parcel", ids))` is `parcel__in=ids` for thousands of ids, sent as one parameter."""

    prepare_rhs = False

    def __init__(self, field: str, ids: Iterable[int] | Ids) -> None:
        if not isinstance(ids, Ids):
            # A larger number is no record's id, and PostgreSQL would refuse the whole list for it.
            numbers = [number for number in map(int, ids) if abs(number) <= BigIntegerField.MAX_BIGINT]
            listed = ",".join(map(str, numbers))
            ids = Ids(listed, min(numbers), max(numbers), len(numbers)) if numbers else _NO_IDS
        super().__init__(F(field), ids)

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        column, _no_parameters = self.process_lhs(compiler, connection)
        listed, lowest, highest, _size = self.rhs
        if connection.vendor == "sqlite":
            return f"{column} IN (SELECT value FROM json_each(%s))", [f"[{listed}]"]
        # The bounds keep PostgreSQL on the index while a table grows faster than its statistics.
        sql = f"({column} = ANY(%s::bigint[]) AND {column} BETWEEN %s AND %s)"
        return sql, [f"{{{listed}}}", lowest, highest]


class AmongTexts(Lookup[Any]):
    """The same, for codes and references."""

    prepare_rhs = False

    def __init__(self, field: str, texts: Iterable[str]) -> None:
        super().__init__(F(field), json.dumps(list(texts)))

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        column, parameters = self.process_lhs(compiler, connection)
        items = "json_each(%s)" if connection.vendor == "sqlite" else "json_array_elements_text(%s::json)"
        return f"{column} IN (SELECT value FROM {items})", [*parameters, self.rhs]
