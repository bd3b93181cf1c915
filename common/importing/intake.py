"""A table on its way in, with every problem found so far."""

import gc
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from decimal import Decimal
from operator import itemgetter
from typing import Any, Protocol

from django.apps import apps
from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from common.bulk import garbage_collector_paused
from common.formats import Unit
from common.importing.history import last_version_id
from common.importing.loads import wait_for_other_imports
from common.importing.parts import parts_of
from common.importing.progress import Layout, attendant
from common.importing.questions import HIDDEN_ROWS, Question
from common.importing.report import ImportReport, Total
from common.parsing.numbers import DecimalMark
from common.problems import Problem, Refused, by_row, row_ranges
from common.tables import Column, Row, Table, TableReader
from common.tables.headers import likeliest_header
from common.tables.reader import data_sheet

PART_SIZE = 10_000


class Importer(Protocol):
    def __call__(
        self, content: bytes, *, by: User | None, dry_run: bool = ..., decimal_mark: DecimalMark | None = ...
    ) -> ImportReport: ...


class Intake:
    """`rows` are those of the part in hand. The errors and the report are those of the whole file."""

    def __init__(
        self, table: Table, *, by: User | None, dry_run: bool, reader: TableReader | None = None
    ) -> None:
        self.present, self.by, self._reader = table.present, by, reader
        self.started_at = timezone.now()
        self.errors = list(table.problems)
        self.report = ImportReport(dry_run)
        self.report.warnings += (
            Problem(_("No se reconoce esta columna, y no se carga."), field=title)
            for title in table.unknown_headers
        )
        self.on_progress: Callable[[str, int, int], None] = attendant().on_progress
        self.ask = attendant().ask
        self._checking = _("Comprobando las filas")
        self._repeats: dict[Hashable, list[int]] = {}
        self.take(table.rows)

    def take(self, rows: list[Row]) -> None:
        self.rows = rows
        self._faults = {row.number: set(row.faulty) for row in rows if row.faulty}
        self._reached: set[int] = set()

    def whole_file(self, *names: str) -> Iterator[tuple[Any, ...]]:
        """Those columns of every row, of whichever part, before any `interpret`."""
        if self._reader:
            return (values for _number, values in self._reader.values(*names))
        return (tuple(row[name] for name in names) for row in self.rows)

    def add_total(self, label: str, unit: Unit, value: Decimal | int | None) -> None:
        if value:
            if label not in self.report.totals:
                self.report.totals[label] = Total(unit)
            self.report.totals[label].value += value

    def reach(self, row: Row) -> None:
        """Count a row as checked."""
        self._reached.add(row.number)
        self.on_progress(self._checking, len(self._reached), len(self.rows))

    def error(self, row: Row, name: str, message: str) -> None:
        self.errors.append(Problem(message, row.number, name, row.written(name)))
        self._faults.setdefault(row.number, set()).add(name)

    def warn(self, row: Row, name: str, message: str) -> None:
        self.report.warnings.append(Problem(message, row.number, name, row.written(name)))

    def warn_once(self, cause: Hashable, row: Row, name: str, message: str) -> None:
        """Later rows with the same cause are only listed under the first."""
        if cause in self._repeats:
            self._repeats[cause].append(row.number)
        else:
            also = self._repeats[cause] = []
            self.report.warnings.append(Problem(message, row.number, name, row.written(name), also))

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
    together: Sequence[str] = (),
    part_size: int | None = None,
) -> ImportReport:
    """`load` checks and writes. What it wrote is undone if it found any error, or on a dry run.

    With `together`, a long file is given to `load` in parts, which keep together the rows that share a
    value in any of those columns.
    """
    reader, layout = _open(content, columns, decimal_mark)
    heading = Table([], reader.present, reader.unknown_headers, [])
    intake = Intake(heading, by=by, dry_run=dry_run, reader=reader)
    report = intake.report
    report.rows_read, report.rows_skipped = len(reader.numbers), reader.skipped
    try:
        with transaction.atomic():
            wait_for_other_imports()
            _load_parts(reader, parts_of(reader, together, part_size or PART_SIZE), intake, load)
            if intake.errors:
                raise Refused(by_row(intake.errors))
            for label, ids in report.written.items():
                ids[1] = last_version_id(apps.get_model(label))
            transaction.set_rollback(dry_run)
    except IntegrityError as clash:
        raise Refused(
            _("Alguien ha guardado a la vez alguno de estos registros. Cargue el archivo de nuevo.")
        ) from clash
    finally:
        waiting = attendant()
        questions = [asdict(question) for question in waiting.questions]
        waiting.on_layout(replace(layout, asks_decimal_mark=reader.asks_decimal_mark, questions=questions))
    report.warn(reader.warnings())
    return report


def _open(
    content: bytes, columns: Sequence[Column], decimal_mark: DecimalMark | None
) -> tuple[TableReader, Layout]:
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
    hidden_rows: Any = waiting.answers.get(HIDDEN_ROWS.name)
    reader = TableReader(grid, columns, decimal_mark=decimal_mark, hidden_rows=hidden_rows)
    if reader.hidden:
        text = _("Hay filas ocultas en la hoja (n.º %(rows)s).") % {"rows": row_ranges(reader.hidden)}
        waiting.ask(Question(HIDDEN_ROWS.name, text))
    return reader, layout


def _load_parts(
    reader: TableReader, parts: Iterable[Sequence[int]], intake: Intake, load: Callable[[Intake], None]
) -> None:
    total, done, show = len(reader.numbers), 0, intake.on_progress
    if not total:
        nothing = Problem(_("El archivo solo tiene la cabecera. Añada debajo las filas que quiera cargar."))
        raise Refused(reader.problems or reader.warnings() or nothing)
    reading = _("Leyendo las filas")
    for numbers in parts:
        if len(numbers) < total:
            # Each part goes through every stage, so only the rows done tell how far the whole has come.
            intake.on_progress = lambda *_stage: None
            show(_("Recorriendo las filas"), done, total)
        rows = []
        for count, number in enumerate(numbers, start=1):
            intake.on_progress(reading, count, total)
            if row := reader.row(number):
                rows.append(row)
        intake.errors += reader.problems
        reader.problems.clear()
        intake.take(rows)
        load(intake)
        done += len(numbers)
        # Records refer to each other, and only this part's are young.
        gc.collect(0)
