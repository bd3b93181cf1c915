"""A whole version as one workbook, and a workbook as a draft."""

from dataclasses import dataclass, field, replace

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from common import tables
from common.models import Job
from common.parsing.numbers import DecimalMark
from common.parsing.words import fold
from common.problems import Problem, Refused
from common.tables.cells import Grid, is_blank
from common.tables.headers import find_header
from tariffs.models import Plan, PlanVersion
from tariffs.rulebook.checks import Fault, check
from tariffs.rulebook.differences import Difference, differences
from tariffs.rulebook.entries import CLAUSE, by_table
from tariffs.rulebook.names import is_catalogue
from tariffs.rulebook.notation import Notation
from tariffs.rulebook.rows import StoredRow
from tariffs.services.loads import WorkbookLoad, load_tables
from tariffs.services.places import place_names
from tariffs.services.rulebooks import plan_by_code, rows_digest, stored_rows
from tariffs.services.sheets import Reading, rows_of, sheet_of, specs_by_sheet
from tariffs.services.versions import lock_plan

# A workbook is in one language, whoever exports it and whoever loads it.
_LANGUAGE = "es"
_COVER_SHEET = "Plan"
_COVER_HEADER = ("Plan", "Nombre", "Versión", "Huella")


@dataclass(frozen=True)
class Loaded:
    """`draft` is None where none existed and none was needed: a dry run, or a workbook with no changes."""

    draft: PlanVersion | None
    changes: list[Difference]
    faults: list[Fault]
    reading: Reading = field(default_factory=Reading)
    job: Job | None = None


def export_workbook(version: PlanVersion) -> bytes:
    rows = stored_rows(version)
    grouped = by_table(rows)
    heading = [version.plan.code, version.plan.name, str(version.number), rows_digest(rows)]
    with translation.override(_LANGUAGE):
        notation = Notation(rows, place_names())
        sheets = {
            name: sheet_of(spec, grouped[spec.name], notation) for name, spec in specs_by_sheet().items()
        }
        return tables.write_xlsx({_COVER_SHEET: (_COVER_HEADER, [heading]), **sheets})


def import_workbook(
    *,
    content: bytes,
    by: User | None,
    plan: Plan | None = None,
    overwrite: bool = False,
    dry_run: bool = False,
    name: str = "",
    decimal_mark: DecimalMark | None = None,
    hidden_rows: tables.HiddenRows | None = None,
) -> Loaded:
    """Load into the draft of the plan that the workbook names, which must be `plan` if one is given.

    A table without its sheet stays as it is. Changes made since the export are lost only with `overwrite`.
    """
    sheets, reading, job = (
        tables.read_sheets(content, with_hidden=True),
        Reading(decimal_mark, hidden_rows),
        None,
    )
    code, exported_digest = _heading(sheets.pop(_COVER_SHEET, []))
    if plan and plan.code != code:
        raise Refused(
            _("El libro es del plan %(found)s, no de %(plan)s.") % {"found": code, "plan": plan.code}
        )
    plan = plan or plan_by_code(code)
    with transaction.atomic():
        lock_plan(plan.pk)
        draft = plan.draft()
        latest = draft or plan.current_version()
        before = stored_rows(latest) if latest else []
        with translation.override(_LANGUAGE):
            new = _read_tables(sheets, before, reading)
        after = [row for rows in new.values() for row in rows]
        changes = differences(before, after)
        if changes and not overwrite and exported_digest != rows_digest(before):
            message = _(
                "Las tablas de %(version)s no son las que se exportaron a este libro, y cargarlo desharía "
                "esos cambios. Expórtelas de nuevo, o pida sobrescribirlas."
            )
            raise Refused(message % {"version": latest})
        if changes and not dry_run:
            changed = {change.spec.name: new[change.spec.name] for change in changes}
            draft, job = load_tables(WorkbookLoad, plan, changed, reading=reading, name=name, by=by)
    return Loaded(draft, changes, check(after, place_names()), reading, job)


def _heading(grid: Grid) -> tuple[str, str]:
    code, *_rest, digest = _COVER_HEADER
    try:
        rows = tables.table_from_cells(grid, [tables.Column(code, required=True), tables.Column(digest)]).rows
    except Refused:
        rows = []
    if not rows or not rows[0][code]:
        message = _("Falta la hoja «%(sheet)s» con el código del plan. Parta de un libro exportado.")
        raise Refused(message % {"sheet": _COVER_SHEET})
    return rows[0][code], rows[0][digest]


def _read_tables(
    sheets: dict[str, tables.Sheet], before: list[StoredRow], reading: Reading
) -> dict[str, list[StoredRow]]:
    specs = {fold(name): spec for name, spec in specs_by_sheet().items()}
    found = {}
    problems: dict[str, list[Problem]] = {name: [] for name in sheets}
    for name, grid in sheets.items():
        if grid.is_hidden:
            if fold(name) in map(fold, specs_by_sheet()):
                hidden = Problem(_("La hoja está oculta y no se carga. Muéstrela para cargarla."))
                reading.warnings.append(_on_sheet(name, hidden))
        elif spec := specs.pop(fold(name), None):
            found[name] = spec
        elif find_header(grid, [tables.Column(CLAUSE.name, aliases=[CLAUSE.label])]):
            problems[name] = [
                Problem(_("No es el nombre de ninguna tabla. Corríjalo, o borre u oculte la hoja."))
            ]
        elif not all(map(is_blank, grid)):
            reading.warnings.append(_on_sheet(name, Problem(_("No es una tabla del plan, y no se carga."))))
    new, places = by_table(before), place_names()
    # Catalogues go first, because the other sheets use the names that they give.
    for catalogues in (True, False):
        notation = Notation((row for rows in new.values() for row in rows), places)
        for name, spec in found.items():
            if is_catalogue(spec) == catalogues:
                earlier = len(reading.warnings)
                rows, problems[name] = rows_of(spec, sheets[name], notation, reading)
                reading.warnings[earlier:] = [_on_sheet(name, it) for it in reading.warnings[earlier:]]
                # A faulty catalogue keeps its old names too, or its one error would be echoed by hundreds.
                new[spec.name] = [*new[spec.name], *rows] if problems[name] else rows
    if any(problems.values()):
        raise Refused(_on_sheet(name, problem) for name, listed in problems.items() for problem in listed)
    return new


def _on_sheet(name: str, problem: Problem) -> Problem:
    sheet = _("hoja «%(name)s»") % {"name": name}
    return replace(problem, field=" · ".join(filter(None, (sheet, problem.field))))
