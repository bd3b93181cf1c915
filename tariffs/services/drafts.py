"""Starting, editing and discarding a plan's draft."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from common.problems import Refused
from tariffs.models import Plan, PlanVersion
from tariffs.rulebook.checks.values import bad_cells
from tariffs.rulebook.differences import Difference, differences
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.shifted_dates import confirmed
from tariffs.services.rulebooks import rows_digest, stored_rows
from tariffs.services.versions import add_rows, create_version, lock_plan, locked_draft


@transaction.atomic
def start_draft(*, plan: Plan) -> PlanVersion:
    """A copy of the published version."""
    lock_plan(plan.pk)
    if draft := plan.draft():
        raise Refused(
            _("El plan ya tiene un borrador, %(draft)s. Siga con él o descártelo.") % {"draft": draft}
        )
    current = plan.current_version()
    return create_version(plan=plan, rows=stored_rows(current) if current else [], based_on=current)


def table_rows(version: PlanVersion, table: str) -> list[StoredRow]:
    records = version.rows.filter(table=table).values_list("table", "cells", "clause", "basis", "note")
    return [StoredRow(*record) for record in records]


def refuse_if_changed(rows: Iterable[StoredRow], seen: str) -> None:
    if rows_digest(rows) != seen:
        raise Refused(
            _(
                "Otra persona ha cambiado el borrador desde que usted abrió esta página. "
                "No se ha guardado nada: ábrala de nuevo para ver sus cambios."
            )
        )


@transaction.atomic
def replace_table(
    *, version: PlanVersion, table: str, rows: Sequence[StoredRow], seen: str, by: User | None
) -> bool:
    """`seen` is the `rows_digest` of the table that the editor started from. Says whether it changed."""
    assert all(row.table == table for row in rows)
    draft = locked_draft(version)
    before = table_rows(draft, table)
    refuse_if_changed(before, seen)
    if faults := list(bad_cells(rows)):
        raise Refused(fault.as_problem() for fault in faults)
    if not differences(before, rows):
        return False
    draft.rows.filter(table=table).delete()
    add_rows(draft, confirmed(before, rows))
    if by:
        draft.editors.add(by)
    return True


@transaction.atomic
def discard_draft(*, version: PlanVersion, seen: str) -> None:
    """A plan that was never published goes with its draft, unless something refers to it."""
    draft = locked_draft(version)
    refuse_if_changed(stored_rows(draft), seen)
    plan = draft.plan
    draft.delete()
    if not plan.versions.exists():
        with suppress(ProtectedError):
            plan.delete()


def changes_in(version: PlanVersion) -> list[Difference]:
    """Against the version it was copied from: the published one, or that of the plan it was rolled from."""
    return differences(stored_rows(version.based_on) if version.based_on else [], stored_rows(version))
