"""Copying and replacing a PostgreSQL database with its own client programs."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, cast

from django.db import connection
from django.utils.translation import gettext as _
from psycopg.conninfo import make_conninfo

from common.problems import Refused
from ledger import triggers

_PORTABLE = ("--no-owner", "--no-privileges", "--no-comments", "--no-tablespaces")
_LOADED = b"loaded"


def dump(target: Path) -> None:
    address, environment = _access()
    # The archive compresses it.
    _run("pg_dump", "--format=custom", "--compress=0", f"--file={target}", *address, env=environment)


@contextmanager
def replacing(source: Path) -> Iterator[None]:
    """The database is replaced when the block ends, unless it raises.

    `pg_restore --clean` would leave behind tables that the dump lacks. So its script goes through psql, in
    one transaction that first drops every table, and which is rolled back unless COMMIT is sent.
    """
    address, environment = _access()
    tables = ", ".join(map(connection.ops.quote_name, connection.introspection.table_names()))
    opening = "BEGIN; SET lock_timeout = '30s';" + (f"DROP TABLE {tables} CASCADE;" if tables else "")
    opening += f"DROP FUNCTION IF EXISTS {triggers.FUNCTION};"
    command = [_program("psql"), "--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1", f"--output={os.devnull}"]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with (
        tempfile.TemporaryFile() as errors,
        subprocess.Popen(
            [*command, *address], env=environment, stderr=errors, start_new_session=True, **pipes
        ) as psql,
    ):
        script, answers = cast(IO[bytes], psql.stdin), cast(IO[bytes], psql.stdout)
        with suppress(BrokenPipeError):
            script.write(f"{opening}\n".encode())
            try:
                _run("pg_restore", *_PORTABLE, "--file=-", str(source), stdout=script)
            except Refused:
                # If psql failed first, its words are the cause.
                script.close()
                if not psql.wait():
                    raise
            else:
                script.write(b"\\echo %s\n" % _LOADED)
                if answers.readline().strip() == _LOADED:
                    yield
                    script.write(b"COMMIT;\n")
                    script.close()
                    if not psql.wait():
                        return
        psql.wait()
        errors.seek(0)
        raise _failure("psql", errors.read())


def _access() -> tuple[list[str], dict[str, str]]:
    """Arguments and environment. Secrets go in the second, since any user can read a command line."""
    settings = connection.settings_dict
    named = {"dbname": "NAME", "user": "USER", "host": "HOST", "port": "PORT"}
    parameters = {name: settings[key] for name, key in named.items() if settings[key]} | settings["OPTIONS"]
    password = parameters.pop("password", settings["PASSWORD"])
    environment = os.environ | ({"PGPASSWORD": str(password)} if password else {})
    if "sslpassword" in parameters:
        raise Refused(_("Lleve sslpassword de DATABASE_URL a un fichero de servicios de PostgreSQL."))
    return ["--no-password", f"--dbname={make_conninfo(**parameters)}"], environment


def _program(name: str) -> str:
    if path := shutil.which(name):
        return path
    raise Refused(_("Falta %(tool)s. Instale los programas cliente de PostgreSQL.") % {"tool": name})


def _run(name: str, *arguments: str, **options: Any) -> None:
    done = subprocess.run([_program(name), *arguments], stderr=subprocess.PIPE, **options)
    if done.returncode:
        raise _failure(name, done.stderr)


def _failure(name: str, output: bytes) -> Refused:
    cause = output.decode(errors="replace").strip()
    return Refused(_("%(tool)s ha fallado: %(cause)s") % {"tool": name, "cause": cause})
