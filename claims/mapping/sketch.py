"""Outlines laid out for print, in frames of their own scale so that none shrinks to a dot."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import cos, radians, sqrt
from typing import Any

import shapely
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry

from common import formats

METRES_PER_DEGREE = 111_200
# Lengths on paper are in millimetres.
MARGIN, FOOT, SMALLEST_SIDE = 2, 6, 5
_ROUND_METRES = [digit * 10**power for power in range(6) for digit in (1, 2, 5)]


@dataclass(frozen=True)
class _Size:
    width: int
    height: int
    fewest_recintos: int


SMALL, MEDIUM, LARGE = _Size(34, 34, 1), _Size(87, 60, 3), _Size(176, 120, 12)


@dataclass(frozen=True)
class _Recinto:
    numbers: list[int]
    outline: BaseGeometry


class _Frame:
    """Some recintos, north up, as large as they fit. Over a few kilometres the earth is flat enough."""

    def __init__(self, recintos: list[_Recinto], size: _Size) -> None:
        self.recintos, self.size = recintos, size
        west, south, east, north = shapely.total_bounds([recinto.outline for recinto in recintos])
        self.longitude, self.latitude = (west + east) / 2, (south + north) / 2
        narrowing = cos(radians(self.latitude))
        # Millimetres for each degree.
        self.down = min(
            (size.width - 2 * MARGIN) / ((east - west) * narrowing),
            (size.height - 2 * MARGIN - FOOT) / (north - south),
        )
        self.across = self.down * narrowing

    @property
    def is_legible(self) -> bool:
        smallest = min(recinto.outline.area for recinto in self.recintos)
        return sqrt(smallest * self.across * self.down) >= SMALLEST_SIDE

    def drawn(self) -> dict[str, Any]:
        width, height, per_metre = self.size.width, self.size.height, self.down / METRES_PER_DEGREE
        left = width / 2 - self.longitude * self.across
        top = (height - FOOT) / 2 + self.latitude * self.down
        to_paper = (self.across, 0, 0, -self.down, left, top)
        metres = max((length for length in _ROUND_METRES if length * per_metre <= width * 0.4), default=1)
        return {
            "width": width,
            "height": height,
            "shapes": [_shape(one.numbers, affine_transform(one.outline, to_paper)) for one in self.recintos],
            "bar": f"{metres * per_metre:.2f}",
            "bar_label": formats.with_unit(formats.number(metres), "m"),
        }


def sketch(references: Mapping[str, str], outlines: Mapping[str, str]) -> dict[str, Any] | None:
    """From references by parcel number, and WKT outlines by reference. None where no outline is known."""
    shapes = {reference: shapely.from_wkt(text) for reference, text in outlines.items()}
    sharing, missing = defaultdict(list), []
    for number in sorted(references, key=int):
        if (reference := references[number]) in shapes and shapes[reference].area:
            sharing[reference].append(int(number))
        else:
            missing.append(number)
    if not (recintos := [_Recinto(numbers, shapes[reference]) for reference, numbers in sharing.items()]):
        return None
    whole = _Frame(recintos, MEDIUM)
    frames = [whole] if whole.is_legible else list(_frames(recintos))
    frames.sort(key=lambda frame: (-frame.size.width, min(one.numbers for one in frame.recintos)))
    return {"frames": [frame.drawn() for frame in frames], "missing": missing}


def _frames(recintos: list[_Recinto]) -> Iterator[_Frame]:
    for size in (SMALL, MEDIUM, LARGE):
        frame = _Frame(recintos, size)
        if len(recintos) == 1 or (len(recintos) >= size.fewest_recintos and frame.is_legible):
            yield frame
            return
    for half in _halves(recintos):
        yield from _frames(half)


def _halves(recintos: list[_Recinto]) -> tuple[list[_Recinto], list[_Recinto]]:
    """Cut across the longer side at a wide gap, and of like gaps at the one nearest the middle."""
    centres = shapely.get_coordinates(shapely.centroid([recinto.outline for recinto in recintos]))
    along = max(centres.T, key=lambda axis: axis.max() - axis.min())
    order, count = along.argsort(kind="stable"), len(recintos)
    cut = max(range(1, count), key=lambda at: (along[order[at]] - along[order[at - 1]]) * min(at, count - at))
    return [recintos[at] for at in order[:cut]], [recintos[at] for at in order[cut:]]


def _shape(numbers: list[int], on_paper: BaseGeometry) -> dict[str, str]:
    """Coordinates go as text, or the template would give them a decimal comma."""
    rings = shapely.get_rings(shapely.get_parts(on_paper))
    inside = on_paper.representative_point()
    return {
        "path": "".join("M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in ring.coords) + "Z" for ring in rings),
        "label": ", ".join(map(str, numbers)),
        "x": f"{inside.x:.2f}",
        "y": f"{inside.y:.2f}",
    }
