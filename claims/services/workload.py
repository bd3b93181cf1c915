"""What awaits an adjuster in each comarca, and what each adjuster already has."""

from dataclasses import dataclass, field
from datetime import date

from django.contrib.auth.models import User
from django.db.models import Count, OuterRef, Q, QuerySet, Subquery

from claims.models import Claim
from claims.services.visits import OPEN, adjusters, is_overdue, overdue
from parcels.models import Comarca, Province
from policies.models import InsuredParcel

Place = tuple[int, int]
"""A province and a comarca's number in it."""


@dataclass
class Backlog:
    place: Place
    name: str
    claims: list[Claim] = field(default_factory=list)

    @property
    def overdue(self) -> int:
        return sum(map(is_overdue, self.claims))

    @property
    def first_due_on(self) -> date | None:
        return min(
            (claim.inspection_due_on for claim in self.claims if claim.inspection_due_on), default=None
        )


def comarca_names(places: set[Place]) -> dict[Place, str]:
    provinces = dict(Province.objects.values_list("pk", "name"))
    named = {(comarca.province_id, comarca.number): comarca.name for comarca in Comarca.objects.all()}
    return {place: f"{provinces[place[0]]} · {named.get(place, place[1])}" for place in sorted(places)}


def unassigned_by_comarca() -> list[Backlog]:
    """A claim that spans comarcas counts once, in that of its first parcel."""
    first = InsuredParcel.objects.filter(claims=OuterRef("pk")).order_by("number")[:1]
    claims = Claim.objects.filter(state=Claim.State.NOTIFIED).annotate(
        province=Subquery(first.values("province")), comarca=Subquery(first.values("comarca"))
    )
    placed = [(claim, (claim.province, claim.comarca)) for claim in claims if claim.province]
    names = comarca_names({place for _claim, place in placed})
    backlogs = {place: Backlog(place, name) for place, name in names.items()}
    for claim, place in placed:
        backlogs[place].claims.append(claim)
    return list(backlogs.values())


def adjuster_loads() -> QuerySet[User]:
    """Each adjuster, with the counts `open_claims` and `overdue_claims`."""
    return adjusters().annotate(
        open_claims=Count("claims", filter=Q(claims__state__in=OPEN)),
        overdue_claims=Count("claims", filter=overdue("claims__")),
    )
