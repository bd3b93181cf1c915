"""Starting a new year's plan from an earlier one."""

from collections.abc import Iterator

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from common.problems import Problem, Refused
from tariffs.models import Plan, PlanVersion
from tariffs.rulebook.checks.values import bad_cells
from tariffs.rulebook.shifted_dates import rolled
from tariffs.services.rulebooks import stored_rows
from tariffs.services.versions import create_version

_LAST_HARVEST = 2100


@transaction.atomic
def roll_forward(*, plan: Plan, code: str, name: str, harvest_year: int, by: User | None) -> PlanVersion:
    """A new plan, whose draft is the published version of this one with every date shifted."""
    if not (current := plan.current_version()):
        raise Refused(_("El plan %(plan)s aún no tiene ninguna versión publicada.") % {"plan": plan.code})
    origin = _("Trasladado de %(version)s") % {"version": current}
    new = Plan(code=code, name=name.strip(), line=plan.line, harvest_year=harvest_year, source=origin)
    if problems := list(_heading_problems(new, plan)):
        raise Refused(problems)
    rows = rolled(stored_rows(current), harvest_year - plan.harvest_year)
    if faults := list(bad_cells(rows)):
        raise Refused(fault.as_problem() for fault in faults)
    try:
        new.save()
    except IntegrityError:
        raise Refused(Problem(_("Ya hay un plan con este código."), field="code", value=code)) from None
    draft = create_version(plan=new, rows=rows, based_on=current, note=origin)
    draft.needs_review = True
    draft.save()
    if by:
        draft.editors.add(by)
    return draft


def _heading_problems(new: Plan, old: Plan) -> Iterator[Problem]:
    try:
        new.clean_fields(exclude=["harvest_year"])
    except ValidationError as error:
        for field, messages in error.message_dict.items():
            yield Problem(" ".join(messages), field=field, value=getattr(new, field))
    if not old.harvest_year < new.harvest_year <= _LAST_HARVEST:
        message = _("Escriba un año de %(first)d a %(last)d.")
        years = {"first": old.harvest_year + 1, "last": _LAST_HARVEST}
        yield Problem(message % years, field="harvest_year", value=str(new.harvest_year))
