from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from tariffs.management.load_command import TariffLoadCommand
from tariffs.services.rates import import_rates
from tariffs.services.rulebooks import plan_by_code


class Command(TariffLoadCommand):
    help = "Replace the premium rates of a plan's draft with those of a file: all of them, or none."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("plan", help="the plan's code")
        parser.add_argument("file", help="CSV, XLSX, XLS or ODS; - is standard input")
        super().add_arguments(parser)

    def handle(self, *args: Any, plan: str, **options: Any) -> None:
        loaded = import_rates(plan=plan_by_code(plan), **self.file_arguments(options))
        self.show_reading(loaded.reading, loaded.job)
        self.stdout.write(_("Tasas leídas: %(rows)d") % {"rows": len(loaded.rows)})
        for warning in loaded.warnings:
            self.note(_("Aviso: %(fault)s") % {"fault": warning.as_problem()})
        if options["dry_run"]:
            self.stdout.write(_("Es una prueba: no se ha guardado nada."))
        elif loaded.draft:
            message = _("Cargadas en el borrador %(draft)s. Se aplicarán cuando se publique.")
            self.stdout.write(message % {"draft": loaded.draft})
        else:
            self.stdout.write(_("El fichero no cambia ninguna tasa."))
