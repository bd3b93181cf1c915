"""The base of every command: a refusal becomes a message and an exit status, never a traceback."""

import sys
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

from common.problems import Refused


class PedriscoCommand(BaseCommand):
    requires_system_checks: list[str] = []
    needs_setup = True

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            if self.needs_setup and not database_is_ready():
                raise Refused(_("La base de datos no está preparada. Ejecute antes: pedrisco setup"))
            return super().execute(*args, **options)
        except Refused as refusal:
            raise CommandError(str(refusal)) from None
        except OperationalError as error:
            raise CommandError(_("La base de datos no responde: %(error)s") % {"error": error}) from None

    def run_from_argv(self, argv: list[str]) -> None:
        try:
            super().run_from_argv(argv)
        except BrokenPipeError:
            # The reader, such as `head`, has what it wanted.
            sys.stderr.close()
            sys.exit(1)

    def show_progress(self, done: int, total: int) -> None:
        if self.stderr.isatty():
            self.stderr.write(f"\r{done}/{total}", style_func=str, ending="\n" if done == total else "")

    def note(self, message: str) -> None:
        """Tell the user something without mixing it into the command's output."""
        self.stderr.write(message, style_func=str)


def database_is_ready() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def read_file(name: str) -> bytes:
    """A command's input file; `-` is standard input."""
    try:
        return sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
    except OSError as error:
        raise Refused(
            _("No se puede leer %(name)s: %(cause)s") % {"name": name, "cause": error.strerror}
        ) from None


def write_file(name: str, content: bytes) -> None:
    try:
        Path(name).write_bytes(content)
    except OSError as error:
        raise Refused(
            _("No se puede escribir %(name)s: %(cause)s") % {"name": name, "cause": error.strerror}
        ) from None
