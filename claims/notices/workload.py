"""What awaits an adjuster in each comarca, and what each adjuster already has."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Count, Exists, Min, OuterRef, Q, QuerySet

from claims.models import Claim, NotifiedParcel
from claims.notices.visits import OPEN, adjusters, overdue
from parcels.models import Comarca, Province

Place = tuple[int, int]
"""A province and a comarca's number in it."""


@dataclass(frozen=True)
class Backlog:
    place: Place
    name: str
    claims: int
    overdue: int
    first_due_on: date | None


def comarca_names(places: set[Place]) -> dict[Place, str]:
    provinces = dict(Province.objects.values_list("pk", "name"))
    named = {
        (code, number): name
        for code, number, name in Comarca.objects.values_list("province", "number", "name")
    }
    return {place: f"{provinces[place[0]]} · {named.get(place, place[1])}" for place in sorted(places)}


def unassigned_by_comarca() -> list[Backlog]:
    totals = (
        _first_notices()
        .values_list("parcel__province", "parcel__comarca")
        .annotate(
            total=Count("pk"),
            late=Count("pk", filter=overdue("claim__")),
            first_due_on=Min("claim__inspection_due_on"),
        )
    )
    figures = {(row[0], row[1]): row[2:] for row in totals}
    return [Backlog(place, name, *figures[place]) for place, name in comarca_names(set(figures)).items()]


def unassigned_in(places: Iterable[Place]) -> list[Claim]:
    notices = _first_notices().select_related("claim")
    return [
        notice.claim
        for province, comarca in places
        for notice in notices.filter(parcel__province=province, parcel__comarca=comarca)
    ]


def _first_notices() -> QuerySet[Any]:
    """A claim that spans comarcas counts once, in that of the parcel that was entered first."""
    earlier = NotifiedParcel.objects.filter(claim=OuterRef("claim"), parcel__lt=OuterRef("parcel"))
    return NotifiedParcel.objects.filter(~Exists(earlier), claim__state=Claim.State.NOTIFIED)


def adjuster_loads() -> QuerySet[User]:
    """Each adjuster, with the counts `open_claims` and `overdue_claims`."""
    return adjusters().annotate(
        open_claims=Count("claims", filter=Q(claims__state__in=OPEN)),
        overdue_claims=Count("claims", filter=overdue("claims__")),
    )
