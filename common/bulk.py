"""Handling many rows at once."""

import gc
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import connection, models


@contextmanager
def garbage_collector_paused() -> Iterator[None]:
    """For bounded work that keeps very many objects until it ends: the collector would walk them in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def insert_rows(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Values come as the database takes them: JSON as text, money as cents. No default is filled in."""
    target = _target(model, names)
    with connection.cursor() as cursor:
        if connection.vendor != "postgresql":
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(names))})", list(rows))
            return
        with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)


def insert_missing_rows(
    model: type[models.Model], names: Sequence[str], rows: Sequence[Sequence[Any]]
) -> None:
    """As `insert_rows`, of texts and whole numbers, passing over any row that repeats a unique value."""
    if not rows:
        return
    insert = f"INSERT INTO {_target(model, names)}"
    with connection.cursor() as cursor:
        if connection.vendor != "postgresql":
            cursor.executemany(
                f"{insert} VALUES ({', '.join(['%s'] * len(names))}) ON CONFLICT DO NOTHING", rows
            )
            return
        fields: list[Any] = [model._meta.get_field(name) for name in names]
        values = ", ".join(
            f"(value ->> {place})::{field.db_type(connection)}" for place, field in enumerate(fields)
        )
        cursor.execute(
            f"{insert} SELECT {values} FROM jsonb_array_elements(%s::jsonb) ON CONFLICT DO NOTHING",
            [json.dumps(rows)],
        )


def _target(model: type[models.Model], names: Sequence[str]) -> str:
    quote = connection.ops.quote_name
    fields: list[Any] = [model._meta.get_field(name) for name in names]
    return f"{quote(model._meta.db_table)} ({', '.join(quote(field.column) for field in fields)})"
