"""An office's own premium rates, from a plain file into its plan's draft."""

from dataclasses import dataclass, field

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from common.models import Job
from common.parsing.numbers import DecimalMark
from common.permissions import require_permission
from common.problems import Problem, Refused
from common.tables import HiddenRows
from common.translation import pgettext_noop
from tariffs.models import Plan, PlanVersion
from tariffs.rulebook.checks import Fault, check
from tariffs.rulebook.differences import differences
from tariffs.rulebook.entries import BASIS, CLAUSE, by_table
from tariffs.rulebook.notation import Notation
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.tables.premiums import RATES
from tariffs.rulebook.vocabulary import Basis
from tariffs.services.loads import RatesLoad, load_tables
from tariffs.services.places import place_names
from tariffs.services.rulebooks import stored_rows
from tariffs.services.sheets import Reading, rows_of_file
from tariffs.services.versions import lock_plan

_OWN_TARIFF = {CLAUSE.name: pgettext_noop("clause", "Tarifa de la entidad"), BASIS.name: Basis.PRINTED.value}


@dataclass(frozen=True)
class LoadedRates:
    """`draft` is None where nothing was stored: a dry run, or the rates that the plan already had."""

    rows: list[StoredRow]
    draft: PlanVersion | None
    warnings: list[Fault]
    reading: Reading = field(default_factory=Reading)
    job: Job | None = None


@transaction.atomic
def import_rates(
    *,
    plan: Plan,
    content: bytes,
    by: User | None,
    dry_run: bool = False,
    name: str = "",
    decimal_mark: DecimalMark | None = None,
    hidden_rows: HiddenRows | None = None,
) -> LoadedRates:
    """The file replaces the whole table, so that no illustrative rate stays behind to fill a gap."""
    if by:
        require_permission(by, "tariffs.change_planversion")
    lock_plan(plan.pk)
    latest, reading = plan.draft() or plan.current_version(), Reading(decimal_mark, hidden_rows)
    before, places = stored_rows(latest) if latest else [], place_names()
    # A file is in one language, whoever loads it.
    with translation.override("es"):
        rows, problems = rows_of_file(RATES, content, Notation(before, places), _OWN_TARIFF, reading)
    if problems:
        raise Refused(problems)
    if not rows:
        raise Refused(
            [Problem(_("El fichero no tiene ninguna tasa debajo de la cabecera.")), *reading.warnings]
        )
    after = [*(row for row in before if row.table != RATES.name), *rows]
    faults = [fault for fault in check(after, places) if fault.table == RATES.name]
    if errors := [_problem(fault) for fault in faults if not fault.is_warning]:
        raise Refused(errors)
    if dry_run or not differences(by_table(before)[RATES.name], rows):
        return LoadedRates(rows, None, faults, reading)
    draft, job = load_tables(RatesLoad, plan, {RATES.name: rows}, reading=reading, name=name, by=by)
    return LoadedRates(rows, draft, faults, reading, job)


def _problem(fault: Fault) -> Problem:
    """A fault counts the table's rows, which are not the file's: those include titles and blank lines."""
    place = _("tasa n.º %(number)d") % {"number": fault.row} if fault.row else ""
    return Problem(fault.message, field=" · ".join(filter(None, (place, fault.column))))
