"""Whether a photo's time and place fit its parcel and its visit. It informs, and holds nothing back."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from math import cos, radians
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from pyproj import Geod
from shapely import Point
from shapely.affinity import scale
from shapely.geometry import shape
from shapely.ops import nearest_points

from claims.models import Photo
from common import formats
from parcels.outlines import outlines_of

FAR_METRES = 100
_CLOCK_ERROR = timedelta(hours=1)
_DAYS_FROM_VISIT = 1
_EARTH = Geod(ellps="WGS84")


@dataclass(frozen=True)
class Remark:
    text: str
    is_warning: bool = False


def checked_photos(photos: Iterable[Photo]) -> list[tuple[Photo, list[Remark]]]:
    """Each with a remark on its place, and one on its time."""
    photos = list(photos)
    outlines = outlines_of(it.parcel.sigpac for it in photos if it.parcel and it.latitude is not None)
    return [
        (photo, [_place(photo, outlines.get(photo.parcel.sigpac) if photo.parcel else None), _time(photo)])
        for photo in photos
    ]


def _place(photo: Photo, outline: dict[str, Any] | None) -> Remark:
    if photo.latitude is None or photo.longitude is None:
        return Remark(_("No consta dónde se tomó."))
    if outline is None:
        message = _("Se tomó en %(place)s, pero su parcela no tiene contorno con el que comparar.")
        return Remark(message % {"place": f"{photo.latitude}, {photo.longitude}"})
    metres = _metres_from(outline, float(photo.longitude), float(photo.latitude))
    is_far = metres > FAR_METRES + (photo.accuracy or 0)
    if not metres:
        words = _("Se tomó dentro de su parcela.")
    elif is_far:
        words = _("Se tomó lejos de su parcela: a %(metres)s m, y se admiten %(most)s m más la precisión.")
    else:
        words = _("Se tomó a %(metres)s m de su parcela, y se admiten %(most)s m más la precisión.")
    if photo.accuracy is None:
        accuracy = _("No consta la precisión.")
    else:
        accuracy = _("La precisión es de %(metres)s m.") % {"metres": formats.number(photo.accuracy)}
    return Remark(f"{words % {'metres': formats.number(metres), 'most': FAR_METRES}} {accuracy}", is_far)


def _metres_from(outline: dict[str, Any], longitude: float, latitude: float) -> int:
    # A degree of longitude is shorter than one of latitude, which decides what is nearest.
    drawn = shape(outline)
    narrowing = cos(radians(drawn.bounds[1]))
    flat = scale(drawn, narrowing, origin=(0, 0))
    nearest = nearest_points(flat, Point(longitude * narrowing, latitude))[0]
    return round(_EARTH.inv(longitude, latitude, nearest.x / narrowing, nearest.y)[2])


def _time(photo: Photo) -> Remark:
    if not photo.taken_at:
        return Remark(_("No consta cuándo se tomó."))
    acta: Any = photo.kept_acta or photo.inspection
    visited_on = photo.inspection.inspected_on if photo.inspection else None
    fault = _fault_in_time(photo.taken_at, acta.claim.occurred_on, visited_on, acta.received_at)
    words = fault or _("Se tomó el %(at)s.")
    return Remark(words % {"at": f"{timezone.localtime(photo.taken_at):%d/%m/%Y %H:%M}"}, bool(fault))


def _fault_in_time(taken_at: datetime, loss_on: date, visited_on: date | None, received_at: datetime) -> str:
    day = timezone.localdate(taken_at)
    if day < loss_on:
        return _("Se tomó el %(at)s, antes del siniestro.")
    if taken_at > received_at + _CLOCK_ERROR:
        return _("Consta tomada el %(at)s, después de recibirse el acta.")
    if visited_on and abs((day - visited_on).days) > _DAYS_FROM_VISIT:
        return _("Se tomó el %(at)s, a más de un día de la visita.")
    return ""
