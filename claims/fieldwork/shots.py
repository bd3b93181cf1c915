"""When and where a photo was taken. A value that cannot be true is unknown, and never costs the acta."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.utils import timezone
from PIL.ExifTags import GPS, IFD, Base
from PIL.Image import Image

from common.exact import rounded
from common.parsing.dates import YEARS

MOST_METRES = 1_000_000


@dataclass(frozen=True)
class Shot:
    taken_at: datetime | None = None
    latitude: Decimal | None = None
    longitude: Decimal | None = None
    accuracy: Decimal | None = None

    def completed_by(self, other: "Shot") -> "Shot":
        place = other if self.latitude is None else self
        return Shot(self.taken_at or other.taken_at, place.latitude, place.longitude, place.accuracy)


def stated_shot(stated: object) -> Shot:
    if not isinstance(stated, Mapping):
        return Shot()
    taken_at = moment(stated.get("taken_at"))
    latitude = _number(stated.get("latitude"), -90, 90, places=6)
    longitude = _number(stated.get("longitude"), -180, 180, places=6)
    # A camera with no fix writes zeros.
    if latitude is None or longitude is None or latitude == longitude == 0:
        return Shot(taken_at)
    return Shot(taken_at, latitude, longitude, _number(stated.get("accuracy"), 0, MOST_METRES, places=1))


def exif_shot(image: Image) -> Shot:
    stated: dict[str, Any] = {}
    # Cameras write all manner of broken tags.
    with suppress(Exception):
        tags = image.getexif().get_ifd(IFD.Exif)
        local = tags[Base.DateTimeOriginal].replace(":", "-", 2)
        stated["taken_at"] = local + tags.get(Base.OffsetTimeOriginal, "").strip(" :\0")
    with suppress(Exception):
        tags = image.getexif().get_ifd(IFD.GPSInfo)
        stated["latitude"] = _degrees(tags[GPS.GPSLatitude]) * {"N": 1, "S": -1}[tags[GPS.GPSLatitudeRef]]
        stated["longitude"] = _degrees(tags[GPS.GPSLongitude]) * {"E": 1, "W": -1}[tags[GPS.GPSLongitudeRef]]
        stated["accuracy"] = Fraction(tags[GPS.GPSHPositioningError])
    return stated_shot(stated)


def moment(text: object) -> datetime | None:
    """From ISO 8601. With no offset, it is the office's time."""
    with suppress(ValueError):
        if isinstance(text, str) and (parsed := datetime.fromisoformat(text)).year in YEARS:
            return parsed if parsed.tzinfo else timezone.make_aware(parsed)
    return None


def _degrees(parts: Any) -> Fraction:
    return sum((Fraction(part) / 60**place for place, part in enumerate(parts)), Fraction())


def _number(value: object, least: int, most: int, *, places: int) -> Decimal | None:
    with suppress(ArithmeticError):
        number = rounded(value, places) if isinstance(value, Fraction) else Decimal(str(value))
        if least <= number <= most:
            return round(number, places)
    return None
