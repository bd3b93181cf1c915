"""History rows for bulk writes, which django-simple-history does not see."""

from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import connection, models
from django.utils import timezone
from django.utils.translation import gettext_noop

CREATED, CHANGED = "+", "~"
LOADED = gettext_noop("Carga de un fichero")
"""The reason of every version that a load writes, and of no other."""


def last_version_id(model: Any) -> int:
    return model.history.aggregate(last=models.Max("history_id", default=0))["last"]


def copy_to_history(records: Sequence[models.Model], history_type: str, *, by: User | None) -> None:
    """Copy saved records of one model inside the database.

    The library's own helper builds every row again in Python, which takes longer than the records did.
    """
    model: Any = type(records[0])
    history = model.history.model
    stamp = {
        "history_date": connection.ops.adapt_datetimefield_value(timezone.now()),
        "history_type": history_type,
        "history_user_id": by.pk if by else None,
        "history_change_reason": LOADED,
    }
    quote = connection.ops.quote_name
    copied = ", ".join(quote(field.column) for field in history.tracked_fields)
    ids = ", ".join(f"{record.pk:d}" for record in records)
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {quote(history._meta.db_table)} ({copied}, {', '.join(stamp)}) "
            f"SELECT {copied}, {', '.join(['%s'] * len(stamp))} FROM {quote(model._meta.db_table)} "
            f"WHERE {quote(model._meta.pk.column)} IN ({ids})",
            list(stamp.values()),
        )
