from argparse import ArgumentTypeError
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict
from pathlib import PurePath
from typing import Any, ClassVar

from django.core.management.base import CommandParser
from django.db import transaction
from django.utils.translation import gettext as _

from common.commands import PedriscoCommand, read_file
from common.importing.jobs import ImportJob
from common.importing.loads import record_load
from common.importing.progress import Attendant, attended_by
from common.importing.report import ImportReport
from common.models import Job
from common.problems import Problem, Refused, condensed

DECIMAL_MARKS = {",": ",", "comma": ",", "coma": ",", ".": ".", "point": ".", "punto": "."}


def _title_and_column(text: str) -> tuple[str, str]:
    title, _sign, name = (part.strip() for part in text.rpartition("="))
    if not title or not name:
        raise ArgumentTypeError(_("Escriba el título del archivo, «=» y la columna: «Su columna=poliza»."))
    return title, name


class _Terminal(Attendant):
    def __init__(
        self, mapping: Mapping[str, str], answers: Mapping[str, str], show: Callable[[str], None]
    ) -> None:
        super().__init__(mapping, answers)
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
            choices=DECIMAL_MARKS,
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
        for topic in self.job.topics:
            meanings = "; ".join(f"{choice}: {meaning}" for choice, meaning in topic.choices.items())
            parser.add_argument(f"--{topic.name}", choices=topic.choices, help=f"{topic.label}. {meanings}.")

    def load(self, options: Mapping[str, Any]) -> ImportReport:
        decimal_mark: Any = DECIMAL_MARKS.get(options["decimal_mark"])
        return self.job.importer(
            read_file(options["file"]), by=None, dry_run=options["dry_run"], decimal_mark=decimal_mark
        )

    def handle(self, *args: Any, **options: Any) -> None:
        given = {topic.name: options[topic.name.replace("-", "_")] for topic in self.job.topics}
        answers = {name: choice for name, choice in given.items() if choice}
        terminal = _Terminal(dict(options["map"] or ()), answers, self._show_status)
        try:
            with attended_by(terminal), transaction.atomic():
                report = self.load(options)
                job = self._record(report, options["file"])
        except Refused as refusal:
            raise Refused([*condensed(refusal.problems), *self._open_questions(terminal)]) from None
        finally:
            self._show_status("")
        for warning in (*condensed(report.warnings), *self._open_questions(terminal)):
            self.note(_("Aviso: %(warning)s") % {"warning": warning})
        self._show_counts(report)
        self.stdout.write(". ".join(f"{label}: {figure}" for label, figure in report.summary()) + ".")
        if report.movement.policies:
            self.stdout.write(str(report.movement))
        if report.dry_run:
            self._show_changes(report)
            self.stdout.write(_("Solo se ha comprobado: no se ha guardado nada."))
        elif job:
            self.stdout.write(_("Para deshacer la carga: pedrisco undo_import %(id)d") % {"id": job.pk})

    def _record(self, report: ImportReport, file: str) -> Job | None:
        if report.dry_run or not any(count.created or count.changed for count in report.counts.values()):
            return None
        return record_load(self.job, name=PurePath(file).name, result=report.as_result(), by=None)

    def _open_questions(self, terminal: _Terminal) -> Iterator[Problem]:
        """The first of each topic, with the flag that answers them all."""
        for topic in self.job.topics:
            asked = [question for question in terminal.questions if question.topic == topic.name]
            if asked and topic.name not in terminal.answers:
                flags = ", ".join(f"--{topic.name} {code} ({text})" for code, text in topic.choices.items())
                yield Problem(
                    _("%(question)s Elija: %(flags)s.") % {"question": asked[0].text, "flags": flags}
                )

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
