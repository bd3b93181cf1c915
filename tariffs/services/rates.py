"""An office's own premium rates, from a plain file into its plan's draft."""

from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from common.permissions import require_permission
from common.problems import Problem, Refused
from common.translation import pgettext_noop
from tariffs.models import Plan, PlanVersion
from tariffs.rulebook.checks import Fault, check
from tariffs.rulebook.differences import differences
from tariffs.rulebook.entries import BASIS, CLAUSE, by_table
from tariffs.rulebook.notation import Notation
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.tables.premiums import RATES
from tariffs.rulebook.vocabulary import Basis
from tariffs.services.drafts import replace_table, start_draft
from tariffs.services.places import place_names
from tariffs.services.rulebooks import rows_digest, stored_rows
from tariffs.services.sheets import rows_of_file
from tariffs.services.versions import lock_plan

_OWN_TARIFF = {CLAUSE.name: pgettext_noop("clause", "Tarifa de la entidad"), BASIS.name: Basis.PRINTED.value}


@dataclass(frozen=True)
class LoadedRates:
    """`draft` is None where nothing was stored: a dry run, or the rates that the plan already had."""

    rows: list[StoredRow]
    draft: PlanVersion | None
    warnings: list[Fault]


@transaction.atomic
def import_rates(*, plan: Plan, content: bytes, by: User | None, dry_run: bool = False) -> LoadedRates:
    """The file replaces the whole table, so that no illustrative rate stays behind to fill a gap."""
    if by:
        require_permission(by, "tariffs.change_planversion")
    lock_plan(plan.pk)
    draft = plan.draft()
    latest = draft or plan.current_version()
    before, places = stored_rows(latest) if latest else [], place_names()
    # A file is in one language, whoever loads it.
    with translation.override("es"):
        rows, problems = rows_of_file(RATES, content, Notation(before, places), _OWN_TARIFF)
    if problems:
        raise Refused(problems)
    if not rows:
        raise Refused(_("El fichero no tiene ninguna tasa debajo de la cabecera."))
    after = [*(row for row in before if row.table != RATES.name), *rows]
    faults = [fault for fault in check(after, places) if fault.table == RATES.name]
    if errors := [_problem(fault) for fault in faults if not fault.is_warning]:
        raise Refused(errors)
    old = by_table(before)[RATES.name]
    if dry_run or not differences(old, rows):
        return LoadedRates(rows, None, faults)
    draft = draft or start_draft(plan=plan)
    replace_table(version=draft, table=RATES.name, rows=rows, seen=rows_digest(old), by=by)
    return LoadedRates(rows, draft, faults)


def _problem(fault: Fault) -> Problem:
    """A fault counts the table's rows, which are not the file's: those include titles and blank lines."""
    place = _("tasa n.º %(number)d") % {"number": fault.row} if fault.row else ""
    return Problem(fault.message, field=" · ".join(filter(None, (place, fault.column))))
