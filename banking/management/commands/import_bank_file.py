from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from banking.loads import load_bank_file
from banking.tallies import tally_in_words
from common import formats
from common.commands import PedriscoCommand, read_file


class Command(PedriscoCommand):
    help = "Load the bank's answer or statement: pain.002, camt.053, camt.054, Norma 43, or a ZIP of them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="the file, or - for standard input")
        parser.add_argument("--dry-run", action="store_true", help="say what it would do, and store nothing")

    def handle(self, *args: Any, file: str, dry_run: bool, **options: Any) -> None:
        load = load_bank_file(content=read_file(file), name=Path(file).name, by=None, dry_run=dry_run)
        for line in load.lines:
            if line.state == line.State.UNMATCHED:
                self.stdout.write(f"{line}: {line.explanation}")
        for label, count, total in tally_in_words(load.file):
            self.stdout.write(f"{label}: {count}" + (f" ({formats.euros(total)})" if total else ""))
        if not load.file.tally:
            self.stdout.write(_("El fichero no trae ningún apunte."))
        for line in load.alarms:
            self.note(f"{line.get_state_display().upper()}: {line.batch} · {line}: {line.explanation}")
        if dry_run:
            self.stdout.write(_("Es una prueba: no se ha guardado nada."))
        elif load.alarms:
            self.note(_("Los pagos de sus pólizas quedan retenidos hasta que se resuelva la alarma."))
