"""Each adjuster's damages beside their colleagues', storm by storm, and the farms near their minimum."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.contrib.auth.models import User
from django.db.models import F, Q, QuerySet, Sum
from django.utils.translation import gettext as _

from claims.models import Claim, LossShare, SettlementLine
from claims.models.shares import MILLION
from claims.services.backlog import NEAR_MINIMUM
from common.exact import rounded
from config.dashboard.breakdowns import place_names
from config.dashboard.scope import Scope
from tariffs.rulebook.vocabulary import Risk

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
    risk: str
    day: date
    comarca: str
    work: list[Work]
    near_minimum: list[SettlementLine]


def storm_keys(shares: QuerySet[LossShare]) -> Any:
    """(risk, day, place, parcels), those that struck most parcels first."""
    storms = shares.filter(parcels__gt=0).values_list("risk", "occurred_on", "place")
    return storms.annotate(struck=Sum("parcels")).order_by("-struck", "-occurred_on", "risk", "place")


def storms(scope: Scope, shares: QuerySet[LossShare], keys: Iterable[Any]) -> list[Storm]:
    keys = list(keys)
    risks, places = dict(Risk.choices()), place_names({place for _risk, _day, place, _struck in keys})
    names = {user.pk: user.get_full_name() or user.username for user in User.objects.all()}
    found = []
    for risk, day, place, _struck in keys:
        own = shares.filter(risk=risk, occurred_on=day, place=place, parcels__gt=0)
        query = {"risk__exact": risk, "occurred_on": day, "comarca": place}
        work = _work(own, names, scope, query)
        found.append(Storm(str(risks[risk]), day, places[place], work, _near_minimum(own, place)))
    return found


def _work(
    shares: QuerySet[LossShare], names: dict[int, str], scope: Scope, query: dict[str, Any]
) -> list[Work]:
    with_claim = shares.filter(
        Q(
            (f"{_CLAIM}risk", F("risk")),
            (f"{_CLAIM}occurred_on", F("occurred_on")),
            (f"{_CLAIM}state__in", _NOT_WITHDRAWN),
        )
    )
    rows = list(
        with_claim.values_list(f"{_CLAIM}adjuster").annotate(Sum("parcels"), Sum("damage_millionths"))
    )
    all_parcels, all_damage = sum(row[1] for row in rows), sum(row[2] for row in rows)
    work = []
    for adjuster, parcels, damage in rows:
        whose = {"adjuster__id__exact": adjuster} if adjuster else {"adjuster__isnull": True}
        others = _mean(all_damage - damage, all_parcels - parcels) if parcels < all_parcels else None
        name = names[adjuster] if adjuster else _("Sin perito asignado")
        url = scope.list_url("claims_claim", **query, **whose)
        work.append(Work(name, url, parcels, _mean(damage, parcels), others))
    return sorted(work, key=lambda each: (-each.mean_pct, each.adjuster))


def _mean(millionths: int, parcels: int) -> Decimal:
    return rounded(Fraction(int(millionths), parcels * MILLION), 1)


def _near_minimum(shares: QuerySet[LossShare], place: str) -> list[SettlementLine]:
    lines = SettlementLine.objects.filter(
        NEAR_MINIMUM, unit=place, settlement__in=shares.values("settlement")
    )
    shown = ("net", "margin_pct", "settlement__state", "settlement__declaration__number")
    return list(
        lines.select_related("settlement__declaration__holder")
        .only(*shown, "settlement__declaration__holder__name")
        .order_by("margin_pct", "pk")
    )
