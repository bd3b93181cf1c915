"""Writing a plan's versions."""

from collections import Counter
from collections.abc import Iterable

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from common.problems import Refused
from tariffs.models import Plan, PlanVersion, TariffRow
from tariffs.rulebook.rows import StoredRow
from tariffs.services.rulebooks import rows_digest, stored_rows


def lock_plan(plan_id: int) -> None:
    """Always before any of its versions, so that two writers cannot wait for each other."""
    if not Plan.objects.select_for_update(no_key=True).filter(pk=plan_id):
        raise Refused(_("Este plan ya no existe."))


def locked_draft(version: PlanVersion) -> PlanVersion:
    """The draft as it is stored now, held until the transaction ends."""
    lock_plan(version.plan_id)
    stored = PlanVersion.objects.select_for_update(no_key=True).filter(pk=version.pk).first()
    if stored is None:
        raise Refused(_("Este borrador se ha descartado."))
    if not stored.is_draft:
        raise Refused(_("Una versión publicada no se puede cambiar ni borrar. Cree un borrador."))
    return stored


@transaction.atomic
def create_version(
    *, plan: Plan, rows: Iterable[StoredRow], based_on: PlanVersion | None, note: str = ""
) -> PlanVersion:
    last = plan.versions.aggregate(last=Max("number", default=0))["last"]
    version = PlanVersion.objects.create(plan=plan, number=last + 1, based_on=based_on, note=note)
    add_rows(version, rows)
    return version


@transaction.atomic
def add_rows(version: PlanVersion, rows: Iterable[StoredRow]) -> None:
    """Fill tables that are empty in a draft."""
    locked_draft(version)
    positions: Counter[str] = Counter()
    records = []
    for row in rows:
        positions[row.table] += 1
        fields = {"cells": dict(row.cells), "clause": row.clause, "basis": row.basis, "note": row.note}
        records.append(TariffRow(version=version, table=row.table, position=positions[row.table], **fields))
    TariffRow.objects.bulk_create(records, batch_size=500)


def freeze(version: PlanVersion, *, by: User | None) -> None:
    version.state, version.digest = PlanVersion.State.PUBLISHED, rows_digest(stored_rows(version))
    version.published_by, version.published_at = by, timezone.now()
    version.save()
