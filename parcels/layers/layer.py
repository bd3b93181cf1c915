from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from shapely import Geometry

Feature = tuple[int, Sequence[Any]]
"""Its id in the layer, and some of its attributes."""


class LayerSource(Protocol):
    """A layer, in memory or on disk. `crs` is as the file states it, if it does."""

    @property
    def name(self) -> str: ...
    @property
    def fields(self) -> Sequence[str]: ...
    @property
    def crs(self) -> str | None: ...
    @property
    def count(self) -> int: ...
    @property
    def is_drawn(self) -> bool: ...

    def features(self, places: Sequence[int]) -> Iterator[Feature]:
        """With the attributes that are at those places of `fields`."""

    def shapes_of(self, ids: Sequence[int]) -> Sequence[Geometry | None]: ...

    def in_memory(self) -> "Layer": ...


@dataclass(frozen=True, slots=True)
class Layer:
    """`records` and `shapes` have an item for each feature."""

    name: str
    fields: Sequence[str]
    records: Sequence[Sequence[Any]]
    shapes: Sequence[Geometry | None]
    crs: str | None

    @property
    def count(self) -> int:
        return len(self.records)

    @property
    def is_drawn(self) -> bool:
        return any(shape is not None for shape in self.shapes)

    def features(self, places: Sequence[int]) -> Iterator[Feature]:
        return enumerate([record[place] for place in places] for record in self.records)

    def shapes_of(self, ids: Sequence[int]) -> Sequence[Geometry | None]:
        return [self.shapes[place] for place in ids]

    def in_memory(self) -> "Layer":
        return self
