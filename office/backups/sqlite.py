"""Copying and replacing an SQLite database with its backup API, which is consistent and all or nothing."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.db import connection
from django.utils.translation import gettext as _

from common.problems import Refused


def dump(target: Path) -> None:
    with _refusing_errors(), _open(_live()) as live, _open(target) as copy:
        live.backup(copy)
        _check(copy)


@contextmanager
def replacing(source: Path) -> Iterator[None]:
    """The database is replaced when the block ends, unless it raises."""
    with _refusing_errors(), _open(source) as copy, _open(_live()) as live:
        _check(copy)
        yield
        copy.backup(live, progress=_give_up_if_busy)


def _live() -> Path:
    return Path(connection.settings_dict["NAME"])


def _open(path: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(path, timeout=30))


def _check(database: sqlite3.Connection) -> None:
    (verdict,) = database.execute("PRAGMA quick_check(1)").fetchone()
    if verdict != "ok":
        raise sqlite3.DatabaseError(verdict)


def _give_up_if_busy(status: int, _remaining: int, _total: int) -> None:
    """Left to itself, the backup API would try for ever."""
    if status == sqlite3.SQLITE_BUSY:
        raise Refused(_("La base de datos está en uso. Pare antes el servidor y los trabajadores."))


@contextmanager
def _refusing_errors() -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        raise Refused(_("%(tool)s ha fallado: %(cause)s") % {"tool": "SQLite", "cause": error}) from None
