from dataclasses import asdict
from typing import Any, ClassVar

from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from common.commands import PedriscoCommand, read_file
from common.importing.jobs import ImportJob
from common.importing.report import ImportReport

_DECIMAL_MARKS = {",": ",", "comma": ",", "coma": ",", ".": ".", "point": ".", "punto": "."}


class ImportCommand(PedriscoCommand):
    """Does at once what its kind of job does in the background."""

    job: ClassVar[type[ImportJob]]

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file", metavar="FILE", help=_("CSV, XLSX, XLS u ODS; «-» es la entrada estándar.")
        )
        parser.add_argument(
            "--dry-run", action="store_true", help=_("Comprueba el archivo sin guardar nada.")
        )
        parser.add_argument(
            "--decimal-mark",
            choices=_DECIMAL_MARKS,
            metavar="MARK",
            help=_("El separador decimal, «,» o «.», si el archivo no permite saberlo."),
        )

    def handle(self, *args: Any, **options: Any) -> None:
        decimal_mark: Any = _DECIMAL_MARKS.get(options["decimal_mark"])
        report = self.job.importer(
            read_file(options["file"]), by=None, dry_run=options["dry_run"], decimal_mark=decimal_mark
        )
        for warning in report.warnings:
            self.note(_("Aviso: %(warning)s") % {"warning": warning})
        self._show_counts(report)
        if report.dry_run:
            self._show_changes(report)
            self.stdout.write(_("Solo se ha comprobado: no se ha guardado nada."))

    def _show_counts(self, report: ImportReport) -> None:
        line = _("%(label)s: altas %(created)d, cambios %(changed)d, sin cambios %(unchanged)d")
        for count in report.counts.values():
            if count.created or count.changed or count.unchanged:
                self.stdout.write(line % asdict(count))

    def _show_changes(self, report: ImportReport) -> None:
        for change in report.changes:
            self.stdout.write(f"{change.kind} {change.record}: {'; '.join(change.details) or _('alta')}")
