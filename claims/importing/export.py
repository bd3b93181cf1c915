"""Damages as a file of appraisals that loads back with no change."""

from typing import Any

from django.db.models import QuerySet

from claims.importing import columns
from claims.importing.words import GUARANTEES, RISKS, WORKS
from claims.models import Claim, Damage
from common.importing.batch import BATCH_SIZE
from common.importing.cells import cells_of
from common.tables.writer import Rows

_COLUMNS = (
    *(columns.POLICY_NUMBER, columns.PARCEL_NUMBER, *columns.LOSS, *columns.CLAIM, columns.GUARANTEE),
    *(*columns.DAMAGE, columns.EXCLUSION, *columns.APPRAISAL),
)


def appraisals_table(damages: QuerySet[Damage]) -> tuple[list[str], Rows]:
    header = [column.name for column in _COLUMNS]
    # Loading the damage of a withdrawn claim would open that claim again.
    standing = damages.exclude(claim__state=Claim.State.WITHDRAWN)
    related = standing.select_related("claim", "parcel__declaration", "parcel__appraisal")
    return header, (
        [cells.get(name) for name in header] for cells in map(_cells, related.iterator(BATCH_SIZE))
    )


def _cells(damage: Damage) -> dict[str, Any]:
    parcel, claim = damage.parcel, damage.claim
    appraisal = cells_of(getattr(parcel, "appraisal", None), columns.APPRAISAL)
    return {
        **appraisal,
        **cells_of(claim, columns.CLAIM),
        **cells_of(damage, (*columns.DAMAGE, columns.EXCLUSION)),
        "poliza": parcel.declaration.number,
        "parcela": parcel.number,
        "riesgo": RISKS.names[claim.risk],
        "fecha_siniestro": claim.occurred_on,
        "garantia": GUARANTEES.names[damage.guarantee],
        "labor": WORKS.names.get(appraisal.get("labor", "")),
    }
