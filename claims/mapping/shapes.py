"""Outlines cut down to what a drawing needs."""

from collections.abc import Iterable
from math import sqrt

import shapely
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from parcels.outlines import outlines_of

DECIMALS = 6  # of a degree: about 10 cm
TOLERANCE = 0.01  # of the side of a square as large as the recinto


def simplified_outlines(references: Iterable[str]) -> dict[str, BaseGeometry]:
    shapes = {reference: shape(outline) for reference, outline in outlines_of(references).items()}
    return {
        reference: shapely.transform(
            full.simplify(sqrt(full.area) * TOLERANCE), lambda xy: xy.round(DECIMALS)
        )
        for reference, full in shapes.items()
    }


def outline_texts(references: Iterable[str]) -> dict[str, str]:
    """As WKT, so that reading a settlement's heading does not parse every vertex."""
    return {reference: outline.wkt for reference, outline in simplified_outlines(references).items()}
