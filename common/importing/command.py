from argparse import ArgumentTypeError
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any, ClassVar

from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from common.commands import PedriscoCommand, read_file
from common.importing.jobs import ImportJob
from common.importing.progress import Attendant, attended_by
from common.importing.report import ImportReport

_DECIMAL_MARKS = {",": ",", "comma": ",", "coma": ",", ".": ".", "point": ".", "punto": "."}


def _title_and_column(text: str) -> tuple[str, str]:
    title, _sign, name = (part.strip() for part in text.rpartition("="))
    if not title or not name:
        raise ArgumentTypeError(_("Escriba el título del archivo, «=» y la columna: «Su columna=poliza»."))
    return title, name


class _Terminal(Attendant):
    def __init__(self, mapping: Mapping[str, str], show: Callable[[str], None]) -> None:
        super().__init__(mapping)
        self._show, self._line = show, ""

    def on_progress(self, stage: str, done: int, total: int) -> None:
        if (line := f"{stage}: {100 * done // total} %" if total else stage) != self._line:
            self._line = line
            self._show(line)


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
        parser.add_argument(
            "--map",
            action="append",
            type=_title_and_column,
            metavar="TITLE=COLUMN",
            help=_("Lee una columna del archivo como otra: «Su columna=poliza». Se puede repetir."),
        )

    def handle(self, *args: Any, **options: Any) -> None:
        decimal_mark: Any = _DECIMAL_MARKS.get(options["decimal_mark"])
        try:
            with attended_by(_Terminal(dict(options["map"] or ()), self._show_status)):
                report = self.job.importer(
                    read_file(options["file"]), by=None, dry_run=options["dry_run"], decimal_mark=decimal_mark
                )
        finally:
            self._show_status("")
        for warning in report.warnings:
            self.note(_("Aviso: %(warning)s") % {"warning": warning})
        self._show_counts(report)
        if report.dry_run:
            self._show_changes(report)
            self.stdout.write(_("Solo se ha comprobado: no se ha guardado nada."))

    def _show_status(self, line: str) -> None:
        if self.stderr.isatty():
            self.stderr.write(f"\r\x1b[K{line}", style_func=str, ending="")

    def _show_counts(self, report: ImportReport) -> None:
        line = _("%(label)s: altas %(created)d, cambios %(changed)d, sin cambios %(unchanged)d")
        for count in report.counts.values():
            if count.created or count.changed or count.unchanged:
                self.stdout.write(line % asdict(count))

    def _show_changes(self, report: ImportReport) -> None:
        for change in report.changes:
            self.stdout.write(f"{change.kind} {change.record}: {'; '.join(change.details) or _('alta')}")
