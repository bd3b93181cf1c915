"""On SQLite, a job lets waiting writers go first.

SQLite has one write lock and no queue for it: a waiting writer tries again now and then, and nearly always
misses the instant between two chunks. So each writer holds a shared lock on a file while it waits, and a job
starts a chunk only once nobody does.
"""

import fcntl
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.db import connection as default_connection
from django.db.backends.base.base import BaseDatabaseWrapper

_TAKES_THE_WRITE_LOCK = ("BEGIN", "INSERT", "UPDATE", "DELETE")


def give_way() -> None:
    # Inside a transaction, those who wait are waiting for this very connection.
    if default_connection.vendor == "sqlite" and not default_connection.in_atomic_block:
        with _waiting_room(fcntl.LOCK_EX):
            pass


def announce_writes(connection: BaseDatabaseWrapper, **kwargs: Any) -> None:
    """Receives `connection_created`."""
    if connection.vendor == "sqlite" and _announced not in connection.execute_wrappers:
        # At the front, because Django removes a temporary wrapper from the end.
        connection.execute_wrappers.insert(0, _announced)


def _announced(
    execute: Callable[..., Any], sql: str, params: Any, many: bool, context: dict[str, Any]
) -> Any:
    if context["connection"].connection.in_transaction or not sql.startswith(_TAKES_THE_WRITE_LOCK):
        return execute(sql, params, many, context)
    with _waiting_room(fcntl.LOCK_SH):
        return execute(sql, params, many, context)


@contextmanager
def _waiting_room(mode: int) -> Iterator[None]:
    with (settings.HOME / "writers.lock").open("ab") as file:
        fcntl.flock(file, mode)
        yield
