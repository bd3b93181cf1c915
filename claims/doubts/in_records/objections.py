"""Underwriting's objections to a policy in force, where they bear on what it is owed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from claims.doubt_codes import Code
from claims.doubts.in_case.trial import Found, Trial, if_it_matters, without
from claims.doubts.in_records.under_review import Doubts, Policies, of
from claims.engine.case import Parcel
from claims.engine.rationals import Fraction
from common.lookups import Among
from common.problems import Refused
from policies.models import Installation
from policies.services.parcel_history import backgrounds_of
from policies.services.proposals import proposal_from
from policies.underwriting.installations import installation_objections
from policies.underwriting.limits import age_objections, price_objections, scope_objections
from policies.underwriting.proposal import Proposal, ProposedParcel
from policies.underwriting.yields.limits import Limit, yield_limits
from policies.underwriting.yields.past import Background
from tariffs.rulebook.eligibility import end_date_obstacles
from tariffs.rulebook.steps import Step, step

_Fault = tuple[Code, Step, list[Parcel]]
"""With the parcel as it might be without the fault: one way, or the two extremes."""


def policy_objections(policies: Policies) -> Doubts:
    installations = defaultdict(list)
    for item in Installation.objects.filter(Among("parcel", policies.parcels_by_id)):
        installations[item.parcel_id].append(item)
    pairs = []
    for pk, trial in policies.trials.items():
        goods = [(parcel, installations.get(parcel.pk, ())) for parcel in policies.parcels[pk]]
        pairs.append((policies.declarations[pk], proposal_from(trial.book, policies.declarations[pk], goods)))
    for (declaration, proposal), background in zip(pairs, backgrounds_of(pairs), strict=True):
        trial = policies.trials[declaration.pk]
        try:
            yield from of(declaration.pk, list(_objections(trial, proposal, background)))
        except Refused:
            yield declaration.pk, trial.unchecked("underwriting")


def _objections(trial: Trial, proposal: Proposal, background: Background) -> Iterator[Found]:
    limits = yield_limits(proposal, background, at_any_age=True)
    faults = [fault for limit in limits for fault in _yield(trial, limit)]
    for proposed in proposal.parcels:
        parcel = trial.parcels[str(proposed.number)]
        faults += (*_price(proposed, parcel), *_end_of_cover(proposed, parcel), *_scope(proposed, parcel))
        if any(item.damages for item in parcel.installations):
            faults += _installations(proposed, parcel, proposal)
    for code in dict.fromkeys(code for code, _fact, _mended in faults):
        own = [(fact, mended) for each, fact, mended in faults if each is code]
        extremes = [[mended[end] for _fact, mended in own] for end in (0, -1)]
        at_stake = trial.stake(*extremes[: 1 + (extremes[0] != extremes[1])])
        yield from if_it_matters(code, [fact for fact, _mended in own], at_stake)


def _price(proposed: ProposedParcel, parcel: Parcel) -> Iterator[_Fault]:
    for objection in price_objections(proposed):
        if objection.blocks and (row := objection.source):
            prices = {
                "unit_price": parcel.price,
                "lowest_price": row["lowest"],
                "highest_price": row["highest"],
            }
            mended = [replace(parcel, price=Fraction(row[end])) for end in ("lowest", "highest")]
            yield Code.PRICE, step("price_outside", row, parcel=parcel.id, **prices), mended


def _yield(trial: Trial, limit: Limit) -> Iterator[_Fault]:
    if limit.kg_ha == 0 or limit.is_exceeded:
        parcel = trial.parcels[str(limit.parcel.number)]
        allowed = Fraction(limit.allowed_kg if limit.kg_ha else 0)
        inputs = {"parcel": parcel.id, "insured_kg": limit.parcel.quantity, "allowed_kg": allowed}
        fact = Step("yield_above", limit.steps[-1].clause, limit.basis, inputs, None)
        # Only the cover shrinks: a blank expected production stays what it was taken to be.
        expected = parcel.total_insured if parcel.expected_kg is None else parcel.expected_kg
        yield (
            Code.YIELD,
            fact,
            [replace(parcel, insured_kg=min(allowed, parcel.principal), expected_kg=expected)],
        )


def _end_of_cover(proposed: ProposedParcel, parcel: Parcel) -> Iterator[_Fault]:
    if parcel.cover_until and any(end_date_obstacles(proposed.facts)):
        row = proposed.facts.find("end_choices")
        fact = step("end_not_offered", row, parcel=parcel.id, ends_on=parcel.cover_until, days=row["dates"])
        yield Code.END_OF_COVER, fact, [replace(parcel, cover_until=end(row["dates"])) for end in (min, max)]


def _scope(proposed: ProposedParcel, parcel: Parcel) -> Iterator[_Fault]:
    for objection in (*scope_objections(proposed), *age_objections(proposed)):
        if objection.blocks and (row := objection.source):
            if "reason" in row.values:
                fact = step("not_offered", row, parcel=parcel.id, reason=row["reason"])
            else:
                fact = step(
                    "too_young", row, parcel=parcel.id, age=proposed.facts["age"], least=row["least_age"]
                )
            yield Code.NOT_OFFERED, fact, [without(parcel, lambda _loss: True)]


def _installations(proposed: ProposedParcel, parcel: Parcel, proposal: Proposal) -> Iterator[_Fault]:
    for item in proposed.installations:
        name = f"{parcel.id}-{item.number}"
        for objection in installation_objections(
            replace(proposed, installations=(item,)), proposal.subscribed_on
        ):
            if objection.blocks and objection.field == "installations.capital" and (row := objection.source):
                inputs = {"parcel": parcel.id, "installation": name, "capital_eur": item.capital}
                prices = {"lowest_price": row["lowest"], "highest_price": row["highest"], "size": row["unit"]}
                others = tuple(each for each in parcel.installations if each.id != name)
                fact = step("capital_outside", row, **inputs, **prices)
                yield Code.NOT_OFFERED, fact, [replace(parcel, installations=others)]
