"""From stored past seasons and granted reviews to what the yield rules read."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.utils.translation import gettext as _

from common.importing.batch import fetch
from common.parsing.words import fold
from common.problems import Problem, Refused
from parcels.sigpac import SigpacReference
from policies.models import Declaration, ParcelSeason, YieldReview
from policies.underwriting.proposal import Proposal
from policies.underwriting.yields.past import Background, PastSeason
from tariffs.models import Plan
from tariffs.rulebook.book import Rulebook
from tariffs.services.rulebooks import current_versions, rulebook_of


def whole_parcel(sigpac: str) -> str:
    """The reference without its recinto."""
    return SigpacReference.parse(sigpac).whole_parcel


def rulebooks_by_line() -> dict[int, Rulebook]:
    """The latest plan of each line, which names the crops of its past seasons."""
    versions = sorted(current_versions().values(), key=lambda version: version.plan.harvest_year)
    latest = {version.plan.line: version for version in versions}
    return {line: rulebook_of(version) for line, version in latest.items()}


def season_problems(season: ParcelSeason, books: dict[int, Rulebook]) -> list[Problem]:
    problems = []
    if season.line not in books:
        message = _("Ningún plan es de esta línea. Se admite: %(lines)s.")
        problems.append(Problem(message % {"lines": ", ".join(map(str, sorted(books)))}, field="line"))
    elif season.crop not in (crops := books[season.line].names("crops")):
        message = _("No es un cultivo de esta línea. Se admite: %(crops)s.")
        problems.append(Problem(message % {"crops": ", ".join(crops.values())}, field="crop"))
    if season.final_kg is None and (season.hail_loss_kg or season.frost_loss_kg):
        problems.append(Problem(_("Si hubo pérdidas, indique la producción real final."), field="final_kg"))
    if season.rain_indemnity and not season.rain_premium:
        message = _("Si hubo indemnización por lluvia, indique su prima de riesgo.")
        problems.append(Problem(message, field="rain_premium"))
    return problems


def backgrounds_of(pairs: Sequence[tuple[Declaration, Proposal]]) -> list[Background]:
    """The declarations need not be saved."""
    plans = Plan.objects.in_bulk({declaration.plan_id for declaration, _proposal in pairs})
    references = [_references(proposal) for _declaration, proposal in pairs]
    stored = defaultdict(list)
    for season in fetch(
        ParcelSeason.objects.all(), "sigpac", {ref for each in references for ref in each.values()}
    ):
        stored[season.line, season.sigpac].append(season)
    past = {key: _past_seasons(seasons) for key, seasons in stored.items()}
    granted = _granted_yields({declaration.pk for declaration, _proposal in pairs if declaration.pk})
    backgrounds = []
    for (declaration, _proposal), parcels in zip(pairs, references, strict=True):
        plan, yields = plans[declaration.plan_id], granted.get(declaration.pk, {})
        seasons = {
            number: [each for each in past.get((plan.line, ref), ()) if each.harvest_year < plan.harvest_year]
            for number, ref in parcels.items()
        }
        by_parcel = {number: kg_ha for number, kg_ha in yields.items() if number is not None}
        backgrounds.append(Background(plan.harvest_year, seasons, by_parcel, yields.get(None)))
    return backgrounds


def _references(proposal: Proposal) -> dict[int, str]:
    references = {}
    for parcel in proposal.parcels:
        try:
            references[parcel.number] = whole_parcel(parcel.sigpac)
        except Refused:
            continue  # A parcel with no reference has no past.
    return references


def _past_seasons(seasons: Sequence[ParcelSeason]) -> list[PastSeason]:
    """What staff entered replaces what was collected for the same planting, so nothing counts twice."""

    def planting(season: ParcelSeason) -> tuple[Any, ...]:
        return season.harvest_year, season.crop, fold(season.variety), season.age_years

    entered = {planting(season) for season in seasons if not season.source_id}
    return [
        PastSeason(**{field.name: _exact(getattr(season, field.name)) for field in fields(PastSeason)})
        for season in seasons
        if not season.source_id or planting(season) not in entered
    ]


def _exact(value: Any) -> Any:
    return Fraction(value) if isinstance(value, Decimal) else value


def _granted_yields(ids: set[int]) -> dict[int, dict[int | None, Fraction]]:
    """By declaration and parcel number. The latest resolution wins."""
    reviews = YieldReview.objects.filter(state=YieldReview.State.GRANTED).select_related("parcel")
    granted: dict[int, dict[int | None, Fraction]] = defaultdict(dict)
    for review in fetch(reviews.order_by("resolved_on", "id"), "declaration_id", ids):
        number = review.parcel.number if review.parcel else None
        granted[review.declaration_id][number] = Fraction(review.granted_yield)
    return granted
