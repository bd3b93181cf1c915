"""From a layer's own coordinates to outlines in longitude and latitude."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import shapely
from django.utils.translation import gettext as _
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import CRSError

from common.problems import Refused
from parcels.layers.layer import LayerSource

_SYSTEMS = frozenset(
    {
        *(4258, *range(25828, 25832), *range(3040, 3044), 3035),  # ETRS89
        *(4230, *range(23028, 23032)),  # ED50
        *(4081, 4082, 4083),  # REGCAN95
        *(4326, *range(32627, 32632), 3857),  # WGS 84
    }
)
_SPAIN = shapely.box(-18.5, 27.4, 4.6, 44.0)
_ELLIPSOID = Geod(ellps="GRS80")
_DECIMALS = 8  # About a millimetre.


@dataclass(frozen=True, slots=True)
class Outline:
    geometry: dict[str, Any]
    area_m2: Decimal

    @property
    def shape(self) -> shapely.Geometry:
        return shapely.geometry.shape(self.geometry)

    def coincides_with(self, other: "Outline") -> bool:
        """Wherever each ring starts."""
        return self.area_m2 == other.area_m2 and self.shape.normalize() == other.shape.normalize()


class Projection:
    def __init__(self, layer: LayerSource) -> None:
        # Built from the code alone: the file's own definition could name grid files.
        self._transformer = Transformer.from_crs(_epsg_of(layer), 4326, always_xy=True)

    def outline(self, shape: shapely.Geometry) -> Outline:
        if not isinstance(shape, shapely.Polygon | shapely.MultiPolygon):
            raise Refused(_("La geometría no es un polígono. Cargue la capa de recintos."))
        placed = _tidied(shapely.transform(shape, self._transformer.transform, interleaved=False))
        if not _SPAIN.covers(shapely.box(*placed.bounds)):
            raise Refused(
                _("El contorno cae fuera de España. Revise el sistema de coordenadas que declara la capa.")
            )
        return _measured(placed)


def union_of(outlines: Sequence[Outline]) -> Outline:
    shapes = [outline.shape for outline in outlines]
    whole = shapely.union_all(shapely.make_valid(shapes, method="structure", keep_collapsed=False))
    return outlines[0] if whole.is_empty else _measured(_tidied(whole))


def _tidied(shape: shapely.Geometry) -> shapely.Geometry:
    return shapely.orient_polygons(shapely.transform(shape, lambda points: points.round(_DECIMALS)))


def _measured(shape: shapely.Geometry) -> Outline:
    area, _perimeter = _ELLIPSOID.geometry_area_perimeter(shape)
    return Outline(json.loads(shapely.to_geojson(shape)), Decimal(f"{abs(area):.2f}"))


def _epsg_of(layer: LayerSource) -> int:
    try:
        code = CRS(layer.crs).to_epsg() if layer.crs else None
    except CRSError:
        code = None
    if code is None or code not in _SYSTEMS:
        raise Refused(
            _(
                "La capa «%(name)s» no indica su sistema de coordenadas, o no es de los usados en España. "
                "Expórtela en ETRS89, ED50, REGCAN95 o WGS 84; un shapefile lo indica en su archivo .prj."
            )
            % {"name": layer.name}
        )
    return code
