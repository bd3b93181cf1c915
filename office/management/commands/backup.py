import signal
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from common.commands import PedriscoCommand
from office.backups.backup import back_up


class Command(PedriscoCommand):
    help = "Write the database and every stored file to one archive. Pedrisco may keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        # So that being stopped leaves no scratch files behind.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        manifest = back_up(file)
        message = _("Copia guardada en %(name)s. Ficheros, además de la base de datos: %(files)d.")
        self.stdout.write(message % {"name": file, "files": manifest.file_count})
