"""Telling which parcel of another season's policy is the same land."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

_COLONS_WITH_RECINTO = 6


@dataclass(frozen=True, slots=True)
class SeasonParcel:
    """A parcel of a policy in force. Those that are compared have one holder and one line of insurance."""

    declaration: int
    renews: int | None
    harvest_year: int
    module: str
    cover_from: date
    number: int
    sigpac: str
    province: int
    comarca: int
    municipality: int | None
    crop: str
    area_ha: Decimal


def counterparts(
    parcel: SeasonParcel, own_season: Sequence[SeasonParcel], other_season: Sequence[SeasonParcel]
) -> list[SeasonParcel]:
    """By the surest sign that finds any. `own_season` holds all the holder's parcels of its harvest."""
    if found := [other for other in other_season if _same_planting(parcel, other)]:
        return found
    # One that plainly continues another of the holder's parcels is not this one.
    taken = {(own.sigpac, own.crop) for own in own_season if own.sigpac}
    free = [other for other in other_season if (other.sigpac, other.crop) not in taken]
    for sign in _WEAKER_SIGNS:
        if found := [other for other in free if sign(parcel, other)]:
            return found
    return []


def _same_planting(one: SeasonParcel, other: SeasonParcel) -> bool:
    return bool(one.sigpac) and (one.sigpac, one.crop) == (other.sigpac, other.crop)


def _renewed(one: SeasonParcel, other: SeasonParcel) -> bool:
    """A renewal keeps its parcels' numbers, and SIGPAC may have renumbered the recinto since."""
    is_linked = one.renews == other.declaration or other.renews == one.declaration
    if not (is_linked and one.number == other.number and _same_crop_and_place(one, other)):
        return False
    return one.area_ha == other.area_ha or not (one.sigpac and other.sigpac) or _within(one) == _within(other)


def _without_recinto(one: SeasonParcel, other: SeasonParcel) -> bool:
    return one.crop == other.crop and _may_be_one_recinto(one, other)


def _changed_crop(one: SeasonParcel, other: SeasonParcel) -> bool:
    return one.sigpac == other.sigpac and one.sigpac.count(":") == _COLONS_WITH_RECINTO


def _without_reference(one: SeasonParcel, other: SeasonParcel) -> bool:
    is_alike = one.area_ha == other.area_ha or one.number == other.number
    return not (one.sigpac and other.sigpac) and is_alike and _same_crop_and_place(one, other)


_WEAKER_SIGNS: tuple[Callable[[SeasonParcel, SeasonParcel], bool], ...] = (
    _renewed,
    _without_recinto,
    _changed_crop,
    _without_reference,
)


def _may_be_one_recinto(one: SeasonParcel, other: SeasonParcel) -> bool:
    return bool(one.sigpac and other.sigpac) and (
        one.sigpac == _within(other) or other.sigpac == _within(one)
    )


def _within(parcel: SeasonParcel) -> str:
    """Its reference, without the recinto."""
    return ":".join(parcel.sigpac.split(":")[:_COLONS_WITH_RECINTO])


def _same_crop_and_place(one: SeasonParcel, other: SeasonParcel) -> bool:
    if (one.crop, one.province) != (other.crop, other.province):
        return False
    if one.municipality and other.municipality:
        return one.municipality == other.municipality
    return one.comarca == other.comarca
