from argparse import ArgumentParser
from collections import Counter
from typing import Any

from django.utils.translation import gettext as _

from common.commands import PedriscoCommand, read_file
from tariffs.services.workbooks import import_workbook


class Command(PedriscoCommand):
    help = "Load an exported workbook as its plan's draft: all of it, or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="the workbook; - is standard input")
        parser.add_argument("--dry-run", action="store_true", help="report, and store nothing")
        parser.add_argument("--overwrite", action="store_true", help="undo changes made since the export")

    def handle(self, *args: Any, file: str, dry_run: bool, overwrite: bool, **options: Any) -> None:
        loaded = import_workbook(content=read_file(file), by=None, overwrite=overwrite, dry_run=dry_run)
        for title, rows in Counter(change.spec.title for change in loaded.changes).items():
            self.stdout.write(_("%(table)s, filas distintas: %(rows)d") % {"table": title, "rows": rows})
        for fault in loaded.faults:
            wording = _("Aviso: %(fault)s") if fault.is_warning else _("Impide publicar: %(fault)s")
            self.note(wording % {"fault": fault.as_problem()})
        if not loaded.changes:
            self.stdout.write(_("El libro no cambia ninguna tabla."))
        elif dry_run:
            self.stdout.write(_("Es una prueba: no se ha guardado nada."))
        else:
            self.stdout.write(_("Cargado en el borrador %(draft)s.") % {"draft": loaded.draft})
