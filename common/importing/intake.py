"""A table on its way in, with every problem found so far."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import Any, Protocol

from django.apps import apps
from django.contrib.auth.models import User
from django.db import IntegrityError, connection, transaction
from django.utils.translation import gettext as _

from common.bulk import garbage_collector_paused
from common.importing.history import last_version_id
from common.importing.progress import Layout, attendant
from common.importing.report import ImportReport
from common.parsing.numbers import DecimalMark
from common.problems import Problem, Refused
from common.tables import Column, Row, Table, table_from_cells
from common.tables.headers import likeliest_header
from common.tables.reader import data_sheet

_ADVISORY_LOCK = int.from_bytes(b"imports")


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
        self.on_progress = attendant().on_progress
        self._reached: set[int] = set()
        self._checking = _("Comprobando las filas")

    def reach(self, row: Row) -> None:
        """Count a row as checked."""
        self._reached.add(row.number)
        self.on_progress(self._checking, len(self._reached), len(self.rows))

    def error(self, row: Row, name: str, message: str) -> None:
        self.errors.append(Problem(message, row.number, name, row.written(name)))
        self._faults.setdefault(row.number, set()).add(name)

    def warn(self, row: Row, name: str, message: str) -> None:
        self.report.warnings.append(Problem(message, row.number, name, row.written(name)))

    def is_sound(self, rows: Iterable[Row], columns: Iterable[Column] | None = None) -> bool:
        """Whether those rows have no error so far, in those columns or in any."""
        if not self._faults:
            return True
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
        if (value := row.values[name]) is not None:
            try:
                row.values[name] = parse(value)
            except Refused as refusal:
                row.values[name] = None
                self.error(row, name, str(refusal))


def grouped(rows: Iterable[Row], *names: str) -> dict[Any, list[Row]]:
    """By the value of one column or the tuple of several, leaving out the rows that lack any."""
    groups, key_of = defaultdict(list), itemgetter(*names)
    for row in rows:
        key = key_of(row.values)
        if None not in (key if len(names) > 1 else (key,)):
            groups[key].append(row)
    return dict(groups)


@garbage_collector_paused()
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
    table = _read(content, columns, decimal_mark)
    if not table.rows and not table.problems:
        raise Refused(_("El archivo solo tiene la cabecera. Añada debajo las filas que quiera cargar."))
    intake = Intake(table, by=by, dry_run=dry_run)
    try:
        with transaction.atomic():
            _wait_for_other_imports()
            load(intake)
            if intake.errors:
                raise Refused(_by_row(intake.errors))
            for label, ids in intake.report.written.items():
                ids[1] = last_version_id(apps.get_model(label))
            transaction.set_rollback(dry_run)
    except IntegrityError as clash:
        raise Refused(
            _("Alguien ha guardado a la vez alguno de estos registros. Cargue el archivo de nuevo.")
        ) from clash
    intake.report.warnings = _by_row(intake.report.warnings)
    return intake.report


def _read(content: bytes, columns: Sequence[Column], decimal_mark: DecimalMark | None) -> Table:
    waiting = attendant()
    columns = waiting.mapped(columns)
    waiting.on_progress(_("Abriendo el fichero"), 0, 0)
    grid = data_sheet(content, columns)
    header = likeliest_header(grid, columns)
    layout = Layout(
        known={name: header.titles[places[0]] for name, places in header.positions.items()},
        unknown=header.unknown(),
        absent=[column.name for column in columns if column.name not in header.positions],
    )
    waiting.on_layout(layout)
    on_progress = partial(waiting.on_progress, _("Leyendo las filas"))
    table = table_from_cells(grid, columns, decimal_mark=decimal_mark, on_progress=on_progress)
    if table.asks_decimal_mark:
        waiting.on_layout(replace(layout, asks_decimal_mark=True))
    return table


def _wait_for_other_imports() -> None:
    """Two files could lock the same records in opposite orders. SQLite has one writer anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_ADVISORY_LOCK])


def _by_row(problems: list[Problem]) -> list[Problem]:
    return sorted(dict.fromkeys(problems), key=lambda problem: problem.row or 0)
