import json
from collections.abc import Iterable
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db.models import F, Lookup


class Among(Lookup[Any]):
    """`filter(Among("parcel", ids))` is `parcel__in=ids` for thousands of ids, sent as one parameter."""

    prepare_rhs = False

    def __init__(self, field: str, ids: Iterable[int]) -> None:
        super().__init__(F(field), tuple(ids))

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        if not self.rhs:
            raise EmptyResultSet
        column, _no_parameters = self.process_lhs(compiler, connection)
        if connection.vendor == "sqlite":
            return f"{column} IN (SELECT value FROM json_each(%s))", [json.dumps(self.rhs)]
        # The bounds keep PostgreSQL on the index while a table grows faster than its statistics.
        ids = f"{{{','.join(map(str, self.rhs))}}}"
        return f"({column} = ANY(%s::bigint[]) AND {column} BETWEEN %s AND %s)", [
            ids,
            min(self.rhs),
            max(self.rhs),
        ]
