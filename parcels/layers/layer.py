from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from shapely import Geometry


@dataclass(frozen=True, slots=True)
class Layer:
    """`records` and `shapes` have an item for each feature. `crs` is as the file states it, if it does."""

    name: str
    fields: Sequence[str]
    records: Sequence[Sequence[Any]]
    shapes: Sequence[Geometry | None]
    crs: str | None

    @property
    def is_drawn(self) -> bool:
        return any(shape is not None for shape in self.shapes)
