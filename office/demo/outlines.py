"""Made-up outlines of the right area, somewhere in each district. They follow no real field."""

from math import ceil, cos, radians, sqrt
from random import Random

from shapely import Polygon
from shapely.affinity import rotate, scale, translate
from shapely.geometry import mapping

from claims.mapping.sketch import METRES_PER_DEGREE
from office.demo.districts import District
from parcels.models import Recinto
from policies.models import InsuredParcel

# Longitude and latitude, by province and comarca.
_FARMLAND = {
    (25, 9): (0.50, 41.56),
    (30, 4): (-1.38, 38.27),
    (22, 8): (0.27, 41.58),
    (3, 1): (-0.80, 38.37),
    (44, 3): (-0.18, 41.00),
    (46, 8): (-0.49, 39.19),
}
_TRACK_METRES = 12
_CORNERS = ((-1, -1), (0, -1), (1, -1), (1, 1), (0, 1), (-1, 1))


def draw_farm(parcels: list[InsuredParcel], district: District, dice: Random) -> None:
    """Parcels lie side by side, in rows along a track."""
    longitude, latitude = (
        degrees + dice.uniform(-0.02, 0.02) for degrees in _FARMLAND[district.province, district.comarca]
    )
    east, north = 1 / (METRES_PER_DEGREE * cos(radians(latitude))), 1 / METRES_PER_DEGREE
    bearing, per_row = dice.uniform(-35, 35), ceil(len(parcels) / 2)
    for side, row in ((1, parcels[:per_row]), (-1, parcels[per_row:])):
        along = 0.0
        for parcel in row:
            field = _field(float(parcel.area_ha) * 10_000, dice)
            left, _bottom, right, top = field.bounds
            field = translate(field, along - left, side * (top + _TRACK_METRES))
            along += right - left + _TRACK_METRES / 2
            field = scale(rotate(field, bearing, origin=(0, 0)), east, north, origin=(0, 0))
            Recinto.objects.update_or_create(
                reference=parcel.sigpac,
                defaults={
                    "province_id": district.province,
                    "municipality": district.municipality,
                    "outline": mapping(translate(field, longitude, latitude)),
                },
            )


def _field(square_metres: float, dice: Random) -> Polygon:
    depth = dice.uniform(0.8, 1.4)
    rough = Polygon([(x * dice.uniform(0.8, 1), y * depth * dice.uniform(0.85, 1)) for x, y in _CORNERS])
    factor = sqrt(square_metres / rough.area)
    return scale(rough, factor, factor)
