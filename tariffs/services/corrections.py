"""Bringing a release's shipped rows to a plan that the office edited or rolled, as a draft to review."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from common.problems import Refused
from tariffs.models import Plan, PlanVersion
from tariffs.rulebook.differences import Difference, differences
from tariffs.rulebook.merges import merge
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.shifted_dates import rolled
from tariffs.rulebook.tables import SPECS
from tariffs.services.rulebooks import rows_digest, stored_rows
from tariffs.services.versions import add_rows, create_version, lock_plan
from tariffs.shipped import shipped_plans


@dataclass(frozen=True)
class Brought:
    version: PlanVersion
    """A draft, or the published version where no row had to change."""
    changes: int
    conflicts: list[Difference]


@transaction.atomic
def bring_corrections(*, plan: Plan) -> Brought:
    """Into the plan's draft, which is started if there is none. The office's own edits stay."""
    lock_plan(plan.pk)
    version = plan.draft() or plan.current_version()
    if not version or not lacks_corrections(version):
        raise Refused(_("El plan ya tiene las tablas de esta versión de Pedrisco."))
    ours, theirs = stored_rows(version), shipped_rows(plan)
    merged = merge(base=_base_rows(version), ours=ours, theirs=theirs)
    changes = differences(ours, merged.rows)
    if version.is_draft:
        tables = {change.spec.name for change in changes}
        version.rows.filter(table__in=tables).delete()
        add_rows(version, (row for row in merged.rows if row.table in tables))
    elif changes:
        note = _("Correcciones incluidas con Pedrisco.")
        version = create_version(plan=plan, rows=merged.rows, based_on=version, note=note)
    plan.corrections.create(
        version=version,
        digest=rows_digest(theirs),
        rows=[asdict(row) for row in theirs],
        conflicts=[_stored(conflict) for conflict in merged.conflicts],
    )
    return Brought(version, len(changes), merged.conflicts)


def lacks_corrections(version: PlanVersion) -> bool:
    """Whether the shipped rows have changed since those that this version descends from."""
    theirs = shipped_rows(version.plan)
    return bool(theirs and (base := _base_rows(version)) and differences(base, theirs))


def was_discarded(plan: Plan) -> bool:
    """Whether the office has already discarded a draft with today's shipped rows."""
    return plan.corrections.filter(version=None, digest=rows_digest(shipped_rows(plan))).exists()


def conflicts_in(version: PlanVersion) -> list[Difference]:
    """The shipped changes that were left out of this version, because the office had changed those rows."""
    return [
        Difference(
            SPECS[conflict["table"]],
            conflict["number"],
            *(StoredRow(**conflict[side]) if conflict[side] else None for side in ("ours", "theirs")),
        )
        for conflicts in version.corrections.values_list("conflicts", flat=True)
        for conflict in conflicts
    ]


def shipped_rows(plan: Plan) -> Sequence[StoredRow]:
    """Today's, moved through each year that the plan was rolled through. Empty if its origin is unknown."""
    if shipped := shipped_plans().get(plan.code):
        return shipped.rows
    first = plan.versions.order_by("number").first()
    if not first or not first.based_on:
        return ()
    origin = first.based_on.plan
    return rolled(shipped_rows(origin), plan.harvest_year - origin.harvest_year)


def _base_rows(version: PlanVersion, copied_at: datetime | None = None) -> Sequence[StoredRow]:
    """The shipped rows that it descends from. What a version was brought after a copy is not the copy's."""
    brought = version.corrections.filter(created_at__lte=copied_at) if copied_at else version.corrections
    if last := brought.last():
        return [StoredRow(**row) for row in last.rows]
    if not version.is_draft and not version.published_by_id:
        return stored_rows(version)
    if not (source := version.based_on):
        return ()
    rows = _base_rows(source, version.created_at)
    years = version.plan.harvest_year - source.plan.harvest_year
    return rolled(rows, years) if years else rows


def _stored(conflict: Difference) -> dict[str, Any]:
    ours, theirs = (asdict(row) if row else None for row in (conflict.old, conflict.new))
    return {"table": conflict.spec.name, "number": conflict.number, "ours": ours, "theirs": theirs}
