"""A database, a queue prefix and a home of the benchmark's own, on the servers that the environment names."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from secrets import token_hex
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import psycopg
from psycopg.sql import SQL, Identifier
from redis import Redis

PEDRISCO = str(Path(sys.executable).with_name("pedrisco"))


class Scratch:
    def __init__(self, home: Path) -> None:
        self.home, self.name = home, f"pedrisco_bench_{token_hex(4)}"
        self._server = os.environ["DATABASE_URL"]
        self.database_url = urlsplit(self._server)._replace(path=f"/{self.name}").geturl()

    def start_afresh(self) -> None:
        """An office that is set up and holds nothing. Django's connection must be closed."""
        self.drop()
        self._execute(SQL("CREATE DATABASE {}"))
        subprocess.run([PEDRISCO, "setup"], check=True, stdout=subprocess.DEVNULL)

    def drop(self) -> None:
        self._execute(SQL("DROP DATABASE IF EXISTS {} WITH (FORCE)"))
        with Redis.from_url(os.environ["REDIS_URL"]) as redis:
            for key in redis.scan_iter(f"{self.name}:*"):
                redis.delete(key)

    def _execute(self, statement: SQL) -> None:
        with psycopg.connect(self._server, autocommit=True) as server:
            server.execute(statement.format(Identifier(self.name)))


@contextmanager
def scratch_office() -> Iterator[Scratch]:
    """Points this process and its children at it, so it must come before Django's settings are read."""
    with TemporaryDirectory(prefix="pedrisco-bench-") as home:
        scratch = Scratch(Path(home))
        os.environ.update(
            DATABASE_URL=scratch.database_url,
            DJANGO_SETTINGS_MODULE="config.settings",
            PEDRISCO_HOME=home,
            PEDRISCO_QUEUE_PREFIX=f"{scratch.name}:",
        )
        try:
            yield scratch
        finally:
            scratch.drop()
