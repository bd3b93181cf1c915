"""Filtering by many values."""

import json
from collections.abc import Iterable
from typing import Any

from django.db.models import F, Lookup


class Among(Lookup[Any]):
    """`filter(Among("parcel", ids))` is `parcel__in=ids` for thousands of ids, sent as one parameter."""

    prepare_rhs = False

    def __init__(self, field: str, ids: Iterable[int]) -> None:
        numbers = list(map(int, ids))
        bounds = (min(numbers), max(numbers)) if numbers else (1, 0)
        super().__init__(F(field), (",".join(map(str, numbers)), *bounds))

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        column, _no_parameters = self.process_lhs(compiler, connection)
        listed, lowest, highest = self.rhs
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
        column, _no_parameters = self.process_lhs(compiler, connection)
        items = "json_each(%s)" if connection.vendor == "sqlite" else "json_array_elements_text(%s::json)"
        return f"{column} IN (SELECT value FROM {items})", [self.rhs]
