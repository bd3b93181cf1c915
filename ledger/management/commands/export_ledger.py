from datetime import date
from io import BytesIO
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from common.commands import PedriscoCommand, write_file
from common.problems import Refused
from common.tables import write_csv
from ledger.forms import PeriodForm
from ledger.reports.export import journal_table
from ledger.reports.table import EXTENSIONS, Table

_FLAGS = {"since": "--from: ", "until": "--to: "}


class Command(PedriscoCommand):
    help = "Write the journal, two lines for each entry, as CSV on standard output or to a file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--from", dest="since", metavar="DAY", help="as 2025-01-31 or 31/01/2025")
        parser.add_argument("--to", dest="until", metavar="DAY", help="the last day, which is included")
        parser.add_argument("-o", "--output", metavar="FILE")
        parser.add_argument("--format", choices=EXTENSIONS, help="by default, xlsx if FILE ends so, or csv")

    def handle(self, *args: Any, output: str | None, **options: Any) -> None:
        table = journal_table(**_period(options))
        extension = options["format"] or Path(output or "").suffix.lower().removeprefix(".")
        if extension == "xlsx":
            _save_xlsx(table, output)
        elif output:
            _save_csv(table, output)
        else:
            write_csv(self.stdout, table.header, table.rows)


def _period(options: dict[str, Any]) -> dict[str, date | None]:
    form = PeriodForm(options)
    if not form.is_valid():
        raise Refused(" ".join(f"{_FLAGS.get(name, '')}{errors[0]}" for name, errors in form.errors.items()))
    return form.cleaned_data


def _save_xlsx(table: Table, name: str | None) -> None:
    if not name:
        raise Refused(_("Indique con -o el fichero en que guardar el libro de Excel."))
    table.save_xlsx(content := BytesIO())
    write_file(name, content.getvalue())


def _save_csv(table: Table, name: str) -> None:
    try:
        with Path(name).open("w", encoding="utf-8", newline="") as file:
            write_csv(file, table.header, table.rows)
    except OSError as error:
        message = _("No se puede escribir %(name)s: %(cause)s")
        raise Refused(message % {"name": name, "cause": error.strerror}) from None
