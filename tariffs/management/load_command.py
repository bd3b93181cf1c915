from argparse import ArgumentParser
from pathlib import PurePath
from typing import Any, get_args

from django.utils.translation import gettext as _

from common.commands import PedriscoCommand, read_file
from common.importing.command import DECIMAL_MARKS
from common.models import Job
from common.tables import HiddenRows
from tariffs.services.sheets import Reading


class TariffLoadCommand(PedriscoCommand):
    """What the commands that load a file into a draft share."""

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="report, and store nothing")
        parser.add_argument(
            "--decimal-mark",
            choices=DECIMAL_MARKS,
            metavar="MARK",
            help='"," or ".", where the file does not tell',
        )
        parser.add_argument("--hidden-rows", choices=get_args(HiddenRows), help="what to do with hidden rows")

    def file_arguments(self, options: dict[str, Any]) -> dict[str, Any]:
        return {
            "content": read_file(options["file"]),
            "name": PurePath(options["file"]).name,
            "by": None,
            "dry_run": options["dry_run"],
            "decimal_mark": DECIMAL_MARKS.get(options["decimal_mark"]),
            "hidden_rows": options["hidden_rows"],
        }

    def show_reading(self, reading: Reading, job: Job | None) -> None:
        for warning in reading.warnings:
            self.note(_("Aviso: %(warning)s") % {"warning": warning})
        self.stdout.write(reading.summary)
        if job:
            self.stdout.write(_("Para deshacer la carga: pedrisco undo_import %(id)d") % {"id": job.pk})
