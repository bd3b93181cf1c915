"""A season's figures, each with the page of the records behind it."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import QuerySet, Sum
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from claims.models import Claim, LossShare
from claims.notices.workload import comarca_names
from common import formats
from office.dashboard.scope import Scope
from policies.models import Declaration
from tariffs.rulebook.vocabulary import Risk

BAR_LENGTH = 1000


@dataclass(frozen=True)
class Figure:
    label: StrOrPromise
    value: Decimal | int | None
    url: str
    bar: int = 0
    """Its length beside the largest of its chart, which is BAR_LENGTH."""

    @property
    def text(self) -> str:
        if self.value is None:
            return "—"
        return formats.euros(self.value) if isinstance(self.value, Decimal) else formats.number(self.value)


@dataclass(frozen=True)
class Chart:
    title: str
    figures: list[Figure]
    total: Figure


def chart(title: str, figures: list[Figure], *, zero: Decimal | int, url: str = "") -> Chart:
    values = [figure.value or zero for figure in figures]
    largest = max(values, default=0)
    drawn = [
        replace(figure, bar=max(1, int(BAR_LENGTH * value // largest)) if value > 0 else 0)
        for figure, value in zip(figures, values, strict=True)
    ]
    return Chart(title, drawn, Figure(_("Total"), sum(values, zero), url))


def standing_shares(scope: Scope) -> QuerySet[LossShare]:
    return LossShare.objects.filter(
        scope.covers("settlement__declaration__"),
        settlement__is_live=True,
        settlement__declaration__state=Declaration.State.IN_FORCE,
    )


def place_names(places: set[str]) -> dict[str, str]:
    numbers = {(int(province), int(comarca)) for province, comarca in (place.split(":") for place in places)}
    return {f"{province}:{comarca}": name for (province, comarca), name in comarca_names(numbers).items()}


def week_name(monday: date) -> str:
    return _("Semana del %(monday)s") % {"monday": formats.day(monday)}


def claims_by_state(scope: Scope, counts: dict[str, int]) -> Chart:
    figures = [
        Figure(label, counts.get(state, 0), scope.list_url("claims_claim", state__exact=state))
        for state, label in Claim.State.choices
    ]
    return chart(_("Siniestros por estado"), figures, zero=0, url=scope.list_url("claims_claim"))


def indemnity_charts(scope: Scope) -> list[Chart]:
    """By risk, comarca and week. All three come from the same rows, so they share one total."""
    by_risk: dict[str, Decimal] = defaultdict(Decimal)
    by_place: dict[str, Decimal] = defaultdict(Decimal)
    by_week: dict[date, Decimal] = defaultdict(Decimal)
    storms = standing_shares(scope).filter(net__gt=0).values_list("risk", "place", "occurred_on")
    for risk, place, day, net in storms.annotate(total=Sum("net")):
        by_risk[risk] += net
        by_place[place] += net
        by_week[day - timedelta(day.weekday())] += net

    def figure(label: StrOrPromise, net: Decimal, **query: object) -> Figure:
        return Figure(label, net, scope.page_url("season_indemnities", **query))

    def largest_first(nets: dict[str, Decimal]) -> list[tuple[str, Decimal]]:
        return sorted(nets.items(), key=lambda item: (-item[1], item[0]))

    risks, places = dict(Risk.choices()), place_names(set(by_place))
    charts = {
        _("Indemnizaciones por riesgo"): [
            figure(risks[risk], net, risk=risk) for risk, net in largest_first(by_risk)
        ],
        _("Indemnizaciones por comarca"): [
            figure(places[place], net, comarca=place) for place, net in largest_first(by_place)
        ],
        _("Indemnizaciones por semana"): [
            figure(week_name(monday), net, week=monday) for monday, net in sorted(by_week.items())
        ],
    }
    everything = scope.page_url("season_indemnities")
    return [chart(title, figures, zero=Decimal("0.00"), url=everything) for title, figures in charts.items()]
