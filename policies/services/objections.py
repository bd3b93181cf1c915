"""Every objection to a declaration, with what the database knows of its holder and its recintos."""

from collections import defaultdict
from collections.abc import Sequence

from common.importing.batch import fetch
from policies.models import Declaration, HolderSeason, Installation, InsuredParcel
from policies.services.proposals import proposal_from, proposal_of
from policies.services.recintos import recinto_facts
from policies.services.yields import yield_objections
from policies.underwriting.combinations import combination_objections, holder_objections
from policies.underwriting.duplicates import Planting, Plantings, duplicate_objections
from policies.underwriting.objections import found, limit_objections, settling_objections, with_basis
from policies.underwriting.proposal import Objection, Proposal
from policies.underwriting.recintos import recinto_objections

Pairs = Sequence[tuple[Declaration, Proposal]]

_LIVE = (Declaration.State.ISSUED, Declaration.State.IN_FORCE)


def objections_of(declaration: Declaration) -> list[Objection]:
    """Those of the whole declaration first, then parcel by parcel."""
    proposal = proposal_of(declaration)
    [underwriting] = underwriting_objections([(declaration, proposal)])
    objections = map(with_basis, (*settling_objections(proposal), *underwriting))
    return sorted(dict.fromkeys(objections), key=lambda item: item.parcel or 0)


def underwriting_objections(pairs: Pairs) -> list[list[Objection]]:
    """For each saved declaration, the objections that do not concern its settlement, in few queries.

    Pass each through `with_basis` before showing it.
    """
    live, plantings, seasons = _live_policies(pairs), _plantings(pairs), _seasons(pairs)
    recintos = recinto_facts(parcel.sigpac for _item, proposal in pairs for parcel in proposal.parcels)
    answers = []
    for (declaration, proposal), of_yields in zip(pairs, yield_objections(pairs), strict=True):
        plan = declaration.plan
        others = (other for other in live[declaration.holder_id, plan.pk] if other is not proposal)
        seasons_ago = [plan.harvest_year - year for year in seasons[declaration.holder_id, plan.line]]
        is_dated = bool(declaration.contracted_on) or declaration.state == Declaration.State.DRAFT
        objections = [
            *limit_objections(proposal, is_dated=is_dated),
            *found(combination_objections, proposal, others),
            *found(holder_objections, proposal, seasons_ago),
            *found(duplicate_objections, proposal, plantings[plan.pk]),
            *found(recinto_objections, proposal, recintos),
            *of_yields,
        ]
        answers.append(list(dict.fromkeys(objections)))
    return answers


def _live_policies(pairs: Pairs) -> dict[tuple[int, int], list[Proposal]]:
    """Those issued or in force, by holder and plan."""
    books = {declaration.plan_id: proposal.facts.book for declaration, proposal in pairs}
    proposals = {declaration.pk: proposal for declaration, proposal in pairs}
    holders = {declaration.holder_id for declaration, _proposal in pairs}
    live = list(fetch(Declaration.objects.filter(state__in=_LIVE, plan__in=books), "holder", holders))
    goods: dict[int, list[tuple[InsuredParcel, list[Installation]]]] = defaultdict(list)
    for parcel in fetch(
        InsuredParcel.objects.all(), "declaration", {item.pk for item in live} - set(proposals)
    ):
        goods[parcel.declaration_id].append((parcel, []))
    by_holder = defaultdict(list)
    for item in live:
        proposal = proposals.get(item.pk) or proposal_from(books[item.plan_id], item, goods[item.pk])
        by_holder[item.holder_id, item.plan_id].append(proposal)
    return by_holder


def _plantings(pairs: Pairs) -> dict[int, Plantings]:
    """By plan, the insured parcels on the same references."""
    by_plan: dict[int, dict[tuple[str, str], list[Planting]]] = {
        item.plan_id: {} for item, _proposal in pairs
    }
    references = {parcel.sigpac for _item, proposal in pairs for parcel in proposal.parcels} - {""}
    insured = InsuredParcel.objects.filter(declaration__state__in=_LIVE).values_list(
        "declaration__plan", "sigpac", "crop", "declaration__number", "number", "variety", "age_years"
    )
    for plan, sigpac, crop, *planting in fetch(insured, "sigpac", references):
        if plan in by_plan:
            by_plan[plan].setdefault((sigpac, crop), []).append(Planting._make(planting))
    return dict(by_plan)


def _seasons(pairs: Pairs) -> dict[tuple[int, int], list[int]]:
    """The harvests insured, by holder and line, where the plan asks for any."""
    holders = {item.holder_id for item, proposal in pairs if proposal.facts.book["module_requirements"].rows}
    years = defaultdict(list)
    for season in fetch(HolderSeason.objects.all(), "holder", holders):
        years[season.holder_id, season.line].append(season.harvest_year)
    return years
