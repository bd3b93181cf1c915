"""Checking the rows of recintos, and storing them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

import shapely
from django.utils import timezone
from django.utils.translation import gettext as _

from common import formats
from common.importing.batch import Batch, fetch
from common.importing.intake import Intake
from common.problems import Refused
from common.tables import Row
from parcels.importing.areas import Areas
from parcels.importing.columns import NEEDED_PARTS, PARTS, row_in_file
from parcels.importing.pieces import Piece, joined, refuse_repeat
from parcels.layers.projection import Outline
from parcels.models import Recinto
from parcels.sigpac import SigpacReference

_SOURCE_LENGTH = 200


class _Geometry(dict[str, Any]):
    """An outline that a list of changes can show in a few words."""

    def __str__(self) -> str:
        count = shapely.get_num_coordinates(shapely.geometry.shape(self))
        return _("%(count)d puntos") % {"count": count}


class RecintoLoader:
    """Loads one file, a part at a time. What a row leaves blank stays as it is stored."""

    def __init__(self, *, source: str, only: SigpacReference | None = None) -> None:
        self._source, self._only = source, only
        self._areas: Areas | None = None
        self._first_rows: dict[str, int] = {}

    def load(self, intake: Intake, outlines: Mapping[int, Outline]) -> None:
        """`outlines` are by row number."""
        areas = self._areas = self._areas or Areas(intake, outlines)
        areas.outlines = outlines
        pieces: dict[SigpacReference, list[Piece]] = defaultdict(list)
        for row in intake.rows:
            piece = Piece(row, areas.metres(row), row["uso"], outlines.get(row.number))
            if reference := _reference(intake, row):
                pieces[reference].append(piece)
        read = {}
        for reference, its_pieces in pieces.items():
            self._check_reference(intake, reference, its_pieces[0].row)
            whole = joined(intake, reference, its_pieces)
            given = {
                "area_ha": areas.checked(whole.row, whole.metres, whole.outline),
                "land_use": whole.land_use,
                "outline": _Geometry(whole.outline.geometry) if whole.outline else None,
            }
            read[reference] = {name: value for name, value in given.items() if value is not None}
        if not intake.errors:
            _store(intake, read, self._source)

    def _check_reference(self, intake: Intake, reference: SigpacReference, row: Row) -> None:
        if self._only and reference != self._only:
            raise Refused(
                _("Los datos recibidos son de otro recinto: %(reference)s.") % {"reference": reference}
            )
        # Only a recinto that is written whole in one row and by parts in another can be in two parts.
        if {"sigpac", "parcela"} <= intake.present:
            first = self._first_rows.setdefault(str(reference), row_in_file(row))
            if first != row_in_file(row):
                refuse_repeat(intake, reference, row, first)


def load_recintos(
    intake: Intake, outlines: Mapping[int, Outline], *, source: str, only: SigpacReference | None = None
) -> None:
    """For a file that comes in one part."""
    RecintoLoader(source=source, only=only).load(intake, outlines)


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
        intake.add_total(_("Superficie"), formats.HECTARES, values.get("area_ha"))
        is_news = any(not recinto or getattr(recinto, name) != value for name, value in values.items())
        batch.put(
            recinto,
            values | origin if is_news else values,
            reference=str(reference),
            province_id=reference.province,
            municipality=reference.municipality,
        )
    batch.save()
