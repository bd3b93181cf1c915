"""Rows for several tables, loaded by COPY a batch at a time."""

from collections import Counter, defaultdict
from typing import Any

from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import JSONField, Model

from common.bulk import insert_rows
from tariffs.rulebook.steps import json_text


class Loader:
    """For empty tables: it numbers the rows itself."""

    def __init__(self) -> None:
        self._rows: dict[type[Model], list[dict[str, Any]]] = defaultdict(list)
        self._last_ids: Counter[type[Model]] = Counter()

    def add(self, model: type[Model], **values: Any) -> int:
        """Returns the row's id. A field that is not given takes its default."""
        self._last_ids[model] += 1
        values["id"] = self._last_ids[model]
        self._rows[model].append(values)
        return values["id"]

    @transaction.atomic
    def flush(self) -> None:
        for model, rows in self._rows.items():
            fields = [field for field in model._meta.fields if not field.generated]
            defaults = {field.name: field.get_default() for field in fields}
            as_json = [field.name for field in fields if isinstance(field, JSONField)]
            complete = [defaults | row for row in rows]
            for row in complete:
                row |= {name: json_text(row[name]) for name in as_json if row[name] is not None}
            insert_rows(model, list(defaults), (list(row.values()) for row in complete))
        self._rows.clear()

    def finish(self) -> None:
        self.flush()
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), list(self._last_ids)):
                cursor.execute(statement)
            cursor.execute("VACUUM ANALYZE")
