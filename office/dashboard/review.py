"""Each adjuster's damages beside their colleagues', storm by storm, and the farms near their minimum."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db.models import F, Q, QuerySet, Sum
from django.utils.translation import gettext as _

from claims.models import Claim, LossShare, SettlementLine
from claims.models.shares import MILLION
from claims.settlements.backlog import NEAR_MINIMUM
from common import formats
from common.exact import rounded
from common.lookups import Among
from office.dashboard.breakdowns import place_names
from office.dashboard.scope import Scope
from tariffs.rulebook.vocabulary import Risk

StormKey = tuple[str, date, str]
"""A risk, its day and a place."""

NEAREST_SHOWN = 10
_CLAIM = "settlement__declaration__claims__"
_NOT_WITHDRAWN = [state for state in Claim.State.values if state != Claim.State.WITHDRAWN]


@dataclass(frozen=True)
class Work:
    """One adjuster's, in one storm and comarca."""

    adjuster: str
    url: str
    parcels: int
    mean_pct: Decimal
    others_pct: Decimal | None

    @property
    def gap(self) -> Decimal | None:
        return None if self.others_pct is None else self.mean_pct - self.others_pct


@dataclass(frozen=True)
class Storm:
    name: str
    work: list[Work]
    near_minimum: list[SettlementLine]
    """The nearest, of `near_minimum_count`."""
    near_minimum_count: int
    near_minimum_url: str


class Appraised(NamedTuple):
    adjuster: int | None
    parcels: int
    damage_millionths: int


def appraised_by_storm(shares: QuerySet[LossShare]) -> list[tuple[StormKey, list[Appraised]]]:
    """Those that struck most parcels first, and then the latest."""
    with_claim = shares.filter(
        Q(
            (f"{_CLAIM}risk", F("risk")),
            (f"{_CLAIM}occurred_on", F("occurred_on")),
            (f"{_CLAIM}state__in", _NOT_WITHDRAWN),
        ),
        parcels__gt=0,
    )
    rows = with_claim.values_list("risk", "occurred_on", "place", f"{_CLAIM}adjuster")
    found = defaultdict(list)
    for risk, day, place, *figures in rows.annotate(Sum("parcels"), Sum("damage_millionths")):
        found[risk, day, place].append(Appraised(*figures))
    struck = {storm: sum(each.parcels for each in appraised) for storm, appraised in found.items()}
    return sorted(found.items(), key=lambda item: (-struck[item[0]], -item[0][1].toordinal(), item[0]))


def storms(
    scope: Scope, shares: QuerySet[LossShare], shown: Iterable[tuple[StormKey, list[Appraised]]]
) -> list[Storm]:
    appraised = dict(shown)
    names, near = storm_names(appraised), near_minimum_lines(shares, appraised)
    adjusters = {user.pk: user.get_full_name() or user.username for user in User.objects.all()}
    nearest = {storm: ids[:NEAREST_SHOWN] for storm, ids in near.items()}
    lines = {line.pk: line for line in with_their_settlements([pk for ids in nearest.values() for pk in ids])}
    return [
        Storm(
            name=names[storm],
            work=_work(appraised[storm], adjusters, scope, storm),
            near_minimum=[lines[pk] for pk in nearest[storm]],
            near_minimum_count=len(near[storm]),
            near_minimum_url=scope.page_url(
                "season_near_minimum", risk=storm[0], day=storm[1], comarca=storm[2]
            ),
        )
        for storm in appraised
    ]


def storm_names(keys: Collection[StormKey]) -> dict[StormKey, str]:
    places = place_names({place for _risk, _day, place in keys})
    return {
        (risk, day, place): f"{Risk(risk).label} · {formats.day(day)} · {places[place]}"
        for risk, day, place in keys
    }


def near_minimum_lines(shares: QuerySet[LossShare], keys: Collection[StormKey]) -> dict[StormKey, list[int]]:
    """The ids of the lines of the farms that each storm struck, the nearest to their minimum first."""
    near = SettlementLine.objects.filter(NEAR_MINIMUM, unit__in={place for _risk, _day, place in keys})
    by_farm = defaultdict(list)
    for pk, settlement, place, margin in near.order_by().values_list(
        "pk", "settlement", "unit", "margin_pct"
    ):
        by_farm[settlement, place].append((abs(margin or Decimal(0)), pk))
    struck = shares.filter(Among("settlement", (settlement for settlement, _place in by_farm)), parcels__gt=0)
    found: dict[StormKey, list[tuple[Decimal, int]]] = defaultdict(list)
    for settlement, risk, day, place in struck.values_list("settlement", "risk", "occurred_on", "place"):
        found[risk, day, place] += by_farm[settlement, place]
    return {storm: [pk for _margin, pk in sorted(found[storm])] for storm in keys}


def with_their_settlements(line_ids: Sequence[int]) -> list[SettlementLine]:
    """In the order given."""
    shown = ("net", "margin_pct", "settlement__state", "settlement__declaration__number")
    lines = SettlementLine.objects.select_related("settlement__declaration__holder")
    found = lines.only(*shown, "settlement__declaration__holder__name").in_bulk(line_ids)
    return [found[pk] for pk in line_ids]


def _work(appraised: list[Appraised], names: dict[int, str], scope: Scope, storm: StormKey) -> list[Work]:
    all_parcels = sum(each.parcels for each in appraised)
    all_damage = sum(each.damage_millionths for each in appraised)
    query: dict[str, Any] = dict(zip(("risk__exact", "occurred_on", "comarca"), storm, strict=True))
    work = []
    for adjuster, parcels, damage in appraised:
        whose = {"adjuster__id__exact": adjuster} if adjuster else {"adjuster__isnull": True}
        others = _mean(all_damage - damage, all_parcels - parcels) if parcels < all_parcels else None
        name = names[adjuster] if adjuster else _("Sin perito asignado")
        url = scope.list_url("claims_claim", **query, **whose)
        work.append(Work(name, url, parcels, _mean(damage, parcels), others))
    return sorted(work, key=lambda each: (-each.mean_pct, each.adjuster))


def _mean(millionths: int, parcels: int) -> Decimal:
    return rounded(Fraction(int(millionths), parcels * MILLION), 1)
