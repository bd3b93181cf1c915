"""Insured parcels as a file of declarations that loads back with no change."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from common.importing.batch import BATCH_SIZE
from common.importing.cells import cells_of
from common.tables.writer import Rows
from policies.importing import columns
from policies.importing.words import DESTINATIONS, PRICE_CLASSES, TRAININGS, ZONES, PlanWords
from policies.models import InsuredParcel
from tariffs.services.rulebooks import current_versions

_TERMS = {"zona": ZONES, "destino": DESTINATIONS, "conduccion": TRAININGS, "tipo_produccion": PRICE_CLASSES}
# The whole reference says all that these parts would.
_REFERENCE_PARTS = {"agregado", "zona_sigpac", "poligono", "parcela_sigpac", "recinto"}
_HOLDER_DETAILS = {column.name for column in columns.HOLDER if not column.required}


def declarations_table(parcels: QuerySet[InsuredParcel], *, holder_details: bool) -> tuple[list[str], Rows]:
    left_out = _REFERENCE_PARTS if holder_details else _REFERENCE_PARTS | _HOLDER_DETAILS
    header = [column.name for column in columns.COLUMNS if column.name not in left_out]
    return header, ([cells.get(name) for name in header] for cells in _rows(parcels))


def _rows(parcels: QuerySet[InsuredParcel]) -> Iterator[dict[str, Any]]:
    names = {plan: _names(PlanWords(version)) for plan, version in current_versions().items()}
    related = parcels.select_related("declaration__holder", "declaration__plan", "declaration__collective")
    for parcel in related.prefetch_related("installations").iterator(BATCH_SIZE):
        shared, words = _parcel_cells(parcel), names.get(parcel.declaration.plan_id, {})
        for installation in parcel.installations.all() or (None,):
            cells = shared | cells_of(installation, (columns.INSTALLATION_NUMBER, *columns.INSTALLATION))
            yield cells | {name: words[name].get(cells[name], cells[name]) for name in words.keys() & cells}


def _names(plan: PlanWords) -> dict[str, Any]:
    """By column, the words that an office writes for each code."""
    choices = {column.name: plan.choices[option] for option, column in columns.OPTIONS.items()}
    words = _TERMS | choices | {"cultivo": plan.crops, "tipo_instalacion": plan.installations}
    words["modulo_anterior"] = plan.previous_modules
    return {name: item.names for name, item in words.items()}


def _parcel_cells(parcel: InsuredParcel) -> dict[str, Any]:
    policy = parcel.declaration
    return {
        **cells_of(policy, (columns.POLICY_NUMBER, *columns.POLICY)),
        **cells_of(policy.holder, columns.HOLDER),
        **cells_of(parcel, (columns.PARCEL_NUMBER, *columns.PARCEL)),
        "plan": policy.plan.code,
        "nif": policy.holder.nif,
        "colectivo": policy.collective.reference if policy.collective else None,
        # The date would put a draft in force.
        "fecha_efecto": None if policy.is_draft else policy.cover_from,
        "sigpac": parcel.sigpac or None,
        "provincia": parcel.province_id,
        "municipio": parcel.municipality,
        "comarca": parcel.comarca,
        "medidas": " + ".join(parcel.measures) or None,
    }
