"""A table on its way in, with every problem found so far."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from common.importing.report import ImportReport
from common.parsing.numbers import DecimalMark
from common.problems import Problem, Refused
from common.tables import Column, Row, Table, read_table


class Importer(Protocol):
    def __call__(
        self, content: bytes, *, by: User | None, dry_run: bool = ..., decimal_mark: DecimalMark | None = ...
    ) -> ImportReport: ...


class Intake:
    def __init__(self, table: Table, *, by: User | None, dry_run: bool) -> None:
        self.rows, self.present, self.by = table.rows, table.present, by
        self.errors = list(table.problems)
        self.report = ImportReport(dry_run)
        self.report.warnings += (
            Problem(_("No se reconoce esta columna, y no se carga."), field=title)
            for title in table.unknown_headers
        )
        self._faults = {row.number: set(row.faulty) for row in table.rows if row.faulty}

    def error(self, row: Row, name: str, message: str) -> None:
        self.errors.append(Problem(message, row.number, name, row.written(name)))
        self._faults.setdefault(row.number, set()).add(name)

    def warn(self, row: Row, name: str, message: str) -> None:
        self.report.warnings.append(Problem(message, row.number, name, row.written(name)))

    def is_sound(self, rows: Iterable[Row], columns: Iterable[Column] | None = None) -> bool:
        """Whether those rows have no error so far, in those columns or in any."""
        faults = {name for row in rows for name in self._faults.get(row.number, ())}
        return not faults or (columns is not None and faults.isdisjoint(column.name for column in columns))

    def is_filled(self, row: Row, name: str) -> bool:
        """Whether the cell holds anything, even something faulty."""
        return row[name] is not None or name in self._faults.get(row.number, ())

    def require(self, row: Row, name: str, message: str) -> None:
        if not self.is_filled(row, name):
            self.error(row, name, message)

    def interpret(self, row: Row, name: str, parse: Callable[[Any], Any]) -> None:
        """Parse a value in place, once the rest of its row has told how."""
        if (value := row[name]) is not None:
            try:
                row.values[name] = parse(value)
            except Refused as refusal:
                row.values[name] = None
                self.error(row, name, str(refusal))


def grouped(rows: Iterable[Row], *names: str) -> dict[Any, list[Row]]:
    """By the value of one column or the tuple of several, leaving out the rows that lack any."""
    groups = defaultdict(list)
    for row in rows:
        if None not in (key := tuple(row[name] for name in names)):
            groups[key if len(names) > 1 else key[0]].append(row)
    return dict(groups)


def run_import(
    content: bytes,
    columns: Sequence[Column],
    load: Callable[[Intake], None],
    *,
    by: User | None,
    dry_run: bool,
    decimal_mark: DecimalMark | None,
) -> ImportReport:
    """`load` checks and writes. What it wrote is undone if it found any error, or on a dry run."""
    table = read_table(content, columns, decimal_mark=decimal_mark)
    if not table.rows and not table.problems:
        raise Refused(_("El archivo solo tiene la cabecera. Añada debajo las filas que quiera cargar."))
    intake = Intake(table, by=by, dry_run=dry_run)
    try:
        with transaction.atomic():
            load(intake)
            if intake.errors:
                raise Refused(_by_row(intake.errors))
            transaction.set_rollback(dry_run)
    except IntegrityError as clash:
        raise Refused(
            _("Alguien ha guardado a la vez alguno de estos registros. Cargue el archivo de nuevo.")
        ) from clash
    intake.report.warnings = _by_row(intake.report.warnings)
    return intake.report


def _by_row(problems: list[Problem]) -> list[Problem]:
    return sorted(dict.fromkeys(problems), key=lambda problem: problem.row or 0)
