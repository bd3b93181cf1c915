"""Writing a plan's versions."""

from collections import Counter
from collections.abc import Iterable

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from tariffs.models import Plan, PlanVersion, TariffRow
from tariffs.rulebook.rows import StoredRow
from tariffs.services.rulebooks import rows_digest, stored_rows


@transaction.atomic
def create_version(
    *, plan: Plan, rows: Iterable[StoredRow], based_on: PlanVersion | None, note: str = ""
) -> PlanVersion:
    last = plan.versions.aggregate(last=Max("number", default=0))["last"]
    version = PlanVersion.objects.create(plan=plan, number=last + 1, based_on=based_on, note=note)
    add_rows(version, rows)
    return version


def add_rows(version: PlanVersion, rows: Iterable[StoredRow]) -> None:
    """Fill tables that are empty in a draft."""
    assert version.is_draft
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
