"""Rectangular outlines. At 41.5° N a degree is 83,496 m wide and 111,064 m high (WGS 84)."""

from shapely import box
from shapely.geometry import mapping

from parcels.models import Recinto


def rectangle(east=0, north=0, width=200, height=100):
    left, bottom = 0.5 + east / 83_496, 41.5 + north / 111_064
    return box(left, bottom, left + width / 83_496, bottom + height / 111_064)


def outlined(parcel, **metres):
    outline = mapping(rectangle(**{"east": 220 * parcel.number} | metres))
    Recinto.objects.update_or_create(
        reference=parcel.sigpac, defaults={"province_id": 25, "municipality": 900, "outline": outline}
    )
    return parcel
