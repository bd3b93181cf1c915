"""Saving new records as bare rows, since `bulk_create` spends longer on its SQL than the database does."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from operator import attrgetter
from types import NoneType
from typing import Any

from django.db import connection, connections, models

from common.bulk import insert_rows

# By exact class, because a subclass (cents, an enumeration) may need converting.
_PLAIN_VALUES = {NoneType, bool, int, str, Decimal, date}
_PLAIN_FIELDS = {
    models.BigAutoField,
    models.BooleanField,
    models.CharField,
    models.DateField,
    models.DecimalField,
    models.ForeignKey,
    models.PositiveIntegerField,
    models.PositiveSmallIntegerField,
}


def insert_records(records: Sequence[Any]) -> None:
    """As `bulk_create`, for records of one model: each is left with its id."""
    model = type(records[0])
    if not connection.in_atomic_block or not isinstance(model._meta.pk, models.AutoField):
        model._default_manager.bulk_create(records)
        return
    alias = connection.alias
    for record, pk in zip(records, _reserved_ids(model, len(records)), strict=True):
        # Takes the ids of parents that were unsaved when they were assigned.
        record._prepare_related_fields_for_save("insert_records")
        record.pk, record._state.adding, record._state.db = pk, False, alias
    fields = model._meta.concrete_fields
    columns = [_column(field, records) for field in fields]
    insert_rows(model, [field.name for field in fields], zip(*columns, strict=True))


def _reserved_ids(model: Any, count: int) -> list[int]:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            # A transaction is its only writer, and a row's id moves the sequence on.
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
            first = (cursor.fetchone()[0] or 0) + 1
            return list(range(first, first + count))
        cursor.execute("SELECT pg_get_serial_sequence(%s, %s)", [model._meta.db_table, model._meta.pk.column])
        cursor.execute("SELECT nextval(%s) FROM generate_series(1, %s)", [*cursor.fetchone(), count])
        return [pk for (pk,) in cursor.fetchall()]


def _column(field: Any, records: Sequence[Any]) -> list[Any]:
    values = list(map(attrgetter(field.attname), records))
    is_stamped = getattr(field, "auto_now", False) or getattr(field, "auto_now_add", False)
    if type(field) in _PLAIN_FIELDS and not is_stamped and set(map(type, values)) <= _PLAIN_VALUES:
        return values
    # Not the proxy, which looks the connection up again at each use.
    database = connections[connection.alias]
    return [field.get_db_prep_save(field.pre_save(record, True), database) for record in records]
