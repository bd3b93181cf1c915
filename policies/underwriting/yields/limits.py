"""The most that each parcel of a proposal may insure, alone or with the rest of its farm."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from policies.underwriting.proposal import Proposal, ProposedParcel
from policies.underwriting.yields.individual import individual_maximum
from policies.underwriting.yields.past import Background, total
from policies.underwriting.yields.scales import scale_yield
from policies.underwriting.yields.shares import CropShares
from tariffs.rulebook.rows import Row
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.vocabulary import Basis


@dataclass(frozen=True, slots=True)
class Pool:
    """Parcels that are limited together."""

    rule: Row
    area_ha: Fraction
    declared_kg: Fraction
    ceiling_kg: Fraction


@dataclass(frozen=True, slots=True)
class Limit:
    parcel: ProposedParcel
    kg_ha: Fraction | None
    """None where it depends on an age that was not declared; zero where nothing can be insured."""
    steps: tuple[Step, ...]
    pooled_by: Row | None = None
    pool: Pool | None = None

    @property
    def ceiling_kg(self) -> Fraction | None:
        """The parcel's own maximum. One that is limited with others has none."""
        return _storable(self.kg_ha * self.parcel.area_ha) if self.kg_ha and not self.pool else None

    @property
    def allowed_kg(self) -> Fraction:
        """What is declared, cut to the limit. A parcel that cannot be insured needs more than a cut."""
        declared, pool = self.parcel.quantity, self.pool
        if pool and pool.declared_kg > pool.ceiling_kg:
            return _storable(declared * pool.ceiling_kg / pool.declared_kg)
        return min(declared, self.ceiling_kg or declared)

    @property
    def is_exceeded(self) -> bool:
        return self.allowed_kg < self.parcel.quantity

    @property
    def is_assigned(self) -> bool:
        """Whether it starts from the yield assigned to the farm."""
        return self.steps[0].rule in ("assigned", "default_assigned")

    @property
    def basis(self) -> Basis:
        return next((each.basis for each in self.steps if not each.basis.is_official), self.steps[-1].basis)


def yield_limits(proposal: Proposal, background: Background, *, at_any_age: bool = False) -> list[Limit]:
    """For the parcels whose yield is not free, by their numbers.

    `at_any_age` gives a parcel whose age is blank the most that any age would.
    """
    shares = CropShares(proposal)
    limits: list[Limit] = []
    pools: dict[str, list[Limit]] = defaultdict(list)
    for parcel in proposal.parcels:
        if parcel.facts["seedlings"] or parcel.facts["crop"] not in parcel.facts.book["crops"].entries:
            continue
        if limit := _limit(parcel, proposal, background, shares):
            if at_any_age and limit.kg_ha is None:
                limit = _at_best_age(limit, proposal)
            limit = _reviewed(limit, background)
            (pools[limit.pooled_by["pool"]] if limit.pooled_by else limits).append(limit)
    for members in pools.values():
        limits += _pooled(members)
    return sorted(limits, key=lambda limit: limit.parcel.number)


def _limit(
    parcel: ProposedParcel, proposal: Proposal, background: Background, shares: CropShares
) -> Limit | None:
    if individual := individual_maximum(parcel, background, shares):
        return Limit(parcel, individual[0], tuple(individual[1]))
    rule = parcel.facts.search("yield_rules")
    if not rule or (opening := shares.test(rule, parcel.facts["crop"])) is None:
        return None
    if rule["default_kg_ha"] is not None:
        return _assigned(parcel, rule, proposal, background)
    if not rule["scale"]:
        return None
    if parcel.facts["age"] is None:
        return Limit(parcel, None, (*opening, step("age_unknown", rule)))
    kg_ha, steps = scale_yield(parcel, rule["scale"])
    return Limit(parcel, kg_ha, (*opening, *steps), rule if kg_ha and rule["pool"] else None)


def _assigned(parcel: ProposedParcel, rule: Row, proposal: Proposal, background: Background) -> Limit:
    """Nuts 12ª and Annex III: what a young parcel cannot insure is not passed to the others."""
    facts = parcel.facts
    kg_ha = rule["default_kg_ha"] if proposal.assigned_yield is None else proposal.assigned_yield
    opening = step("default_assigned" if proposal.assigned_yield is None else "assigned", rule, kg_ha)
    if facts["age"] is None and facts.search("yield_age_shares", age=0):
        return Limit(parcel, None, (step("age_unknown", rule),))
    young = facts.search("yield_age_shares")
    # A reviewed farm is free of the percentages, though not of the age at which trees become insurable.
    if young and not (young["pct"] and background.farm_granted_kg_ha):
        kg_ha *= young["pct"] / 100
        share = step("age_share", young, kg_ha, age=facts["age"], share_pct=young["pct"])
        return Limit(parcel, kg_ha, (opening, share))
    return Limit(parcel, kg_ha, (opening,), rule if kg_ha and rule["pool"] else None)


def _at_best_age(limit: Limit, proposal: Proposal) -> Limit:
    facts = limit.parcel.facts
    rule = facts.find("yield_rules")
    if rule["default_kg_ha"] is None:
        kg_ha = max(row["kg_ha"] for row in facts.book["yield_limits"].branches[rule["scale"]])
    else:
        kg_ha = rule["default_kg_ha"] if proposal.assigned_yield is None else proposal.assigned_yield
    return replace(limit, kg_ha=kg_ha, pooled_by=rule if kg_ha and rule["pool"] else None)


def _reviewed(limit: Limit, background: Background) -> Limit:
    own = background.granted_kg_ha.get(limit.parcel.number)
    if not (granted := own or (background.farm_granted_kg_ha if limit.pooled_by else None)):
        return limit
    # Trees too young to insure stay so; a past of total losses, which also gives zero, can be reviewed.
    if limit.kg_ha == 0 and "age" in limit.steps[-1].inputs:
        return limit
    review = Step("reviewed", limit.steps[-1].clause, Basis.PRINTED, {}, granted)
    return Limit(limit.parcel, granted, (*limit.steps, review), None if own else limit.pooled_by)


def _pooled(members: Sequence[Limit]) -> list[Limit]:
    """Persimmon art. 5: an excess over the farm is corrected in proportion on all its parcels."""
    rule = members[0].pooled_by
    assert rule
    pool = Pool(
        rule,
        area_ha=total(each.parcel.area_ha for each in members),
        declared_kg=total(each.parcel.quantity for each in members),
        ceiling_kg=total(each.kg_ha * each.parcel.area_ha for each in members if each.kg_ha),
    )
    summed = step("pool", rule, pool.ceiling_kg, area_ha=pool.area_ha, declared_kg=pool.declared_kg)
    return [replace(each, pool=pool, steps=(*each.steps, summed)) for each in members]


def _storable(kilos: Fraction) -> Fraction:
    """Rounded down, so that a cut never ends above its limit."""
    return Fraction(math.floor(kilos * 100), 100)
