from argparse import ArgumentParser
from collections import Counter
from typing import Any

from django.utils.translation import gettext as _

from tariffs.management.load_command import TariffLoadCommand
from tariffs.services.workbooks import import_workbook


class Command(TariffLoadCommand):
    help = "Load an exported workbook as its plan's draft: all of it, or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="the workbook; - is standard input")
        super().add_arguments(parser)
        parser.add_argument("--overwrite", action="store_true", help="undo changes made since the export")

    def handle(self, *args: Any, overwrite: bool, **options: Any) -> None:
        loaded = import_workbook(overwrite=overwrite, **self.file_arguments(options))
        self.show_reading(loaded.reading, loaded.job)
        for title, rows in Counter(change.spec.title for change in loaded.changes).items():
            self.stdout.write(_("%(table)s, filas distintas: %(rows)d") % {"table": title, "rows": rows})
        for fault in loaded.faults:
            wording = _("Aviso: %(fault)s") if fault.is_warning else _("Impide publicar: %(fault)s")
            self.note(wording % {"fault": fault.as_problem()})
        if not loaded.changes:
            self.stdout.write(_("El libro no cambia ninguna tabla."))
        elif options["dry_run"]:
            self.stdout.write(_("Es una prueba: no se ha guardado nada."))
        else:
            self.stdout.write(_("Cargado en el borrador %(draft)s.") % {"draft": loaded.draft})
