import signal
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from common.commands import PedriscoCommand, database_is_ready
from office.backups.restore import restore


class Command(PedriscoCommand):
    help = "Restore the database and the stored files from a backup. Stop the server and the workers first."
    needs_setup = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--replace", action="store_true", help="discard the data that is here now")

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        # So that being stopped undoes what was begun.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        manifest = restore(file, replace=replace)
        message = _("Copia restaurada. Ficheros, además de la base de datos: %(files)d.")
        self.stdout.write(message % {"files": manifest.file_count})
        if not database_is_ready():
            self.stdout.write(_("Es de una versión anterior. Ejecute ahora: pedrisco setup"))
