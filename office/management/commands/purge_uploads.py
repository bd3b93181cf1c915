from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from common.commands import PedriscoCommand
from common.importing.retention import expired_uploads, purge_uploads, retention_days


class Command(PedriscoCommand):
    help = "Delete the uploaded files, and their jobs' personal data, that are past the office's period."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="count them, and delete nothing")

    def handle(self, *args: Any, dry_run: bool, **options: Any) -> None:
        if retention_days() is None:
            self.stdout.write(_("No se borra nada: la entidad aseguradora no tiene plazo de conservación."))
        elif dry_run:
            self.stdout.write(_("Cargas que se purgarían: %(count)d") % {"count": len(expired_uploads())})
        else:
            self.stdout.write(_("Cargas purgadas: %(count)d") % {"count": purge_uploads()})
