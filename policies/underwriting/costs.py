"""What the same parcels would cost under each cover of their plan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from common.problems import Refused
from policies.underwriting.premium import Quote, quote
from policies.underwriting.proposal import Proposal
from tariffs.rulebook.eligibility import offered_covers, parcel_problems
from tariffs.rulebook.facts import option_fact
from tariffs.rulebook.vocabulary import Option


@dataclass(frozen=True)
class CoverCost:
    module: str
    options: dict[str, str]
    quote: Quote | None
    refusal: str = ""
    policies: int = 1
    """More than one where the module insures each class of crops apart."""


def cover_costs(proposal: Proposal) -> Iterator[CoverCost]:
    if not proposal.parcels:
        return
    for module, options in offered_covers(proposal.facts.book, proposal.parcels[0].facts["crop"]):
        cover = {"module": module} | {option_fact(option): options.get(option) for option in Option}
        try:
            yield CoverCost(module, options, **_priced(_under(proposal, cover)))
        except Refused as refusal:
            yield CoverCost(module, options, None, refusal.problems[0].message)


def _under(proposal: Proposal, cover: dict[str, Any]) -> Proposal:
    parcels = tuple(replace(parcel, facts=parcel.facts.given(**cover)) for parcel in proposal.parcels)
    return replace(proposal, facts=proposal.facts.given(**cover), parcels=parcels)


def _priced(proposal: Proposal) -> dict[str, Any]:
    # A problem that names a field is the parcel's own, and is the same under every cover.
    if bars := [p for parcel in proposal.parcels for p in parcel_problems(parcel.facts) if not p.field]:
        raise Refused(bars)
    classes = {parcel.facts.find("classes")["crop_class"] for parcel in proposal.parcels}
    return {"quote": quote(proposal), "policies": len(classes)}
