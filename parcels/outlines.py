"""The outlines that maps and sketches are drawn from."""

from collections.abc import Iterable
from typing import Any

from common.importing.batch import fetch
from parcels.models import Recinto


def outlines_of(references: Iterable[str]) -> dict[str, dict[str, Any]]:
    """GeoJSON geometries in longitude and latitude, by reference. Those without one are left out."""
    drawn = Recinto.objects.filter(outline__isnull=False).only("reference", "outline")
    recintos = fetch(drawn, "reference", set(references))
    return {recinto.reference: recinto.outline for recinto in recintos if recinto.outline}
