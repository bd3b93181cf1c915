"""Checking the rows of recintos, and storing them."""

from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

import shapely
from django.utils import timezone
from django.utils.translation import gettext as _

from common.importing.batch import Batch, fetch
from common.importing.intake import Intake
from common.problems import Refused
from common.tables import Row
from parcels.importing.areas import Areas
from parcels.importing.columns import NEEDED_PARTS, PARTS
from parcels.layers.projection import Outline
from parcels.models import Recinto
from parcels.sigpac import SigpacReference

_SOURCE_LENGTH = 200


class _Geometry(dict[str, Any]):
    """An outline that a list of changes can show in a few words."""

    def __str__(self) -> str:
        count = shapely.get_num_coordinates(shapely.geometry.shape(self))
        return _("%(count)d puntos") % {"count": count}


def load_recintos(
    intake: Intake, outlines: Mapping[int, Outline], *, source: str, only: SigpacReference | None = None
) -> None:
    """`outlines` are by row number. What a row leaves blank stays as it is stored."""
    areas = Areas(intake, outlines)
    read: dict[SigpacReference, tuple[Row, dict[str, Any]]] = {}
    for row in intake.rows:
        outline = outlines.get(row.number)
        given = {
            "area_ha": areas.hectares(row),
            "land_use": row["uso"],
            "outline": _Geometry(outline.geometry) if outline else None,
        }
        values = {name: value for name, value in given.items() if value is not None}
        if not (reference := _reference(intake, row)):
            continue
        if only and reference != only:
            raise Refused(
                _("Los datos recibidos son de otro recinto: %(reference)s.") % {"reference": reference}
            )
        first, known = read.setdefault(reference, (row, values))
        if known != values:
            message = _(
                "El recinto %(reference)s ya está en la fila %(row)d, con otros datos. Deje solo una."
            )
            name = "sigpac" if row["sigpac"] else "recinto"
            intake.error(row, name, message % {"reference": reference, "row": first.number})
    if not intake.errors:
        _store(intake, {reference: values for reference, (_row, values) in read.items()}, source)


def _reference(intake: Intake, row: Row) -> SigpacReference | None:
    if "sigpac" in intake.present and (intake.is_filled(row, "sigpac") or "recinto" not in intake.present):
        return _whole_reference(intake, row)
    for name in NEEDED_PARTS:
        intake.require(row, name, _("Falta esta parte de la referencia SIGPAC."))
    if not intake.is_sound([row], PARTS):
        return None
    try:
        return SigpacReference(*(row[part.name] or 0 for part in PARTS))
    except Refused as refusal:
        intake.error(row, "recinto", str(refusal))
        return None


def _whole_reference(intake: Intake, row: Row) -> SigpacReference | None:
    intake.require(row, "sigpac", _("Falta la referencia SIGPAC."))
    reference: SigpacReference | None = row["sigpac"]
    if reference and reference.recinto is None:
        intake.error(row, "sigpac", _("Falta el número de recinto, como en 22:264:0:0:2:1:1."))
    elif reference:
        for part, number in zip(PARTS, astuple(reference), strict=True):
            if row[part.name] not in (None, number):
                intake.error(row, part.name, _("No coincide con la columna «sigpac»."))
    return reference


def _store(intake: Intake, read: Mapping[SigpacReference, dict[str, Any]], source: str) -> None:
    stored = {item.reference: item for item in fetch(Recinto.objects.all(), "reference", map(str, read))}
    origin = {
        "source": "".join(filter(str.isprintable, source))[:_SOURCE_LENGTH],
        "loaded_on": timezone.localdate(),
    }
    batch = Batch(Recinto, intake)
    for reference, values in read.items():
        recinto = stored.get(str(reference))
        if recinto and recinto.outline:
            recinto.outline = _Geometry(recinto.outline)
        is_news = any(not recinto or getattr(recinto, name) != value for name, value in values.items())
        batch.put(
            recinto,
            values | origin if is_news else values,
            reference=str(reference),
            province_id=reference.province,
            municipality=reference.municipality,
        )
    batch.save()
