"""References that name no recinto, and recintos that one holder insures twice."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from claims.cases.recintos import lacks_recinto
from claims.doubt_codes import Code
from claims.doubts.in_case.trial import if_it_matters
from claims.doubts.in_records.under_review import Doubts, Policies, of
from claims.models import Appraisal
from common.lookups import Among
from policies.models import Declaration, InsuredParcel
from policies.underwriting.duplicates import Planting, tell_apart
from tariffs.models import Plan
from tariffs.rulebook.steps import step
from tariffs.rulebook.vocabulary import Finding, Procedure


def missing_recintos(policies: Policies) -> Doubts:
    lacking = {pk: parcel for pk, parcel in policies.parcels_by_id.items() if lacks_recinto(parcel.sigpac)}
    if not lacking:
        return
    penalised = Appraisal.objects.filter(Among("parcel", lacking), sigpac_wrong=True)
    by_policy = defaultdict(list)
    for pk in sorted(lacking.keys() - set(penalised.values_list("parcel", flat=True))):
        by_policy[lacking[pk].declaration_id].append(lacking[pk])
    for pk, stored in by_policy.items():
        trial = policies.trials[pk]
        source = trial.declaration.find("penalties", finding=Finding.SIGPAC_PARCEL, extent_pct=100)
        facts = [step("recinto_missing", source, parcel=str(it.number), sigpac=it.sigpac) for it in stored]
        parcels = [trial.parcels[str(parcel.number)] for parcel in stored]
        either_way = ([replace(parcel, sigpac_missing=flag) for parcel in parcels] for flag in (True, False))
        yield from of(pk, if_it_matters(Code.MISSING_RECINTO, facts, trial.stake(*either_way)))


def insured_twice(policies: Policies) -> Doubts:
    """Each of the two policies gets the doubt, since nothing says which is the copy."""
    for pk, other, twins in twin_parcels([policies.declarations[pk] for pk in policies.trials]):
        trial = policies.trials[pk]
        source = trial.clause(Procedure.INSURABLE_GOODS)
        facts = [
            step("insured_twice", source, parcel=str(own.number), policy=other.number, twin=twin.number)
            for own, twin in twins
        ]
        at_stake = trial.worth({fact.inputs["parcel"] for fact in facts})
        yield from of(pk, if_it_matters(Code.TWO_POLICIES, facts, at_stake, str(other.pk)))


def twin_parcels(
    declarations: list[Declaration],
) -> Iterator[tuple[int, Declaration, list[tuple[InsuredParcel, InsuredParcel]]]]:
    """A declaration's id, a rival policy, and the pairs of their parcels that look the same."""
    if not (rivals := rival_policies(declarations)):
        return
    parcels, by_ground = defaultdict(list), defaultdict(list)
    ids = {*rivals, *(other.pk for others in rivals.values() for other in others)}
    for parcel in InsuredParcel.objects.filter(Among("declaration", ids)):
        parcels[parcel.declaration_id].append(parcel)
        by_ground[parcel.declaration_id, _ground(parcel)].append(parcel)
    for pk, others in rivals.items():
        for other in others:
            pairs = ((own, twin) for own in parcels[pk] for twin in by_ground[other.pk, _ground(own)])
            if twins := [pair for pair in pairs if _is_same(*pair)]:
                yield pk, other, twins


def repeated_parcels(policies: Policies) -> Doubts:
    """One recinto may be split among parcels, so only the same area and quantity look like a repeated row."""
    for pk, trial in policies.trials.items():
        alike: dict[object, list[InsuredParcel]] = defaultdict(list)
        facts = []
        for own in policies.parcels[pk]:
            earlier = alike[own.sigpac, own.crop, own.area_ha, own.insured_kg, own.seedlings]
            if own.sigpac and (twin := next((other for other in earlier if _is_same(own, other)), None)):
                source = trial.clause(Procedure.INSURABLE_GOODS)
                facts.append(step("repeated_parcel", source, parcel=str(own.number), twin=twin.number))
            earlier.append(own)
        if facts:
            at_stake = trial.worth(fact.inputs["parcel"] for fact in facts)
            yield from of(pk, if_it_matters(Code.REPEATED_PARCEL, facts, at_stake))


def rival_policies(declarations: list[Declaration]) -> dict[int, list[Declaration]]:
    """For each that has any, its holder's other policies in force for the same harvest."""
    holders = {declaration.holder_id for declaration in declarations}
    harvests = dict(Plan.objects.values_list("pk", "harvest_year"))
    alike = defaultdict(list)
    for other in (
        Declaration.objects.in_force().filter(Among("holder", holders)).only("number", "holder", "plan")
    ):
        alike[other.holder_id, harvests[other.plan_id]].append(other)
    return {
        own.pk: others
        for own in declarations
        if (others := [it for it in alike[own.holder_id, harvests[own.plan_id]] if it.pk != own.pk])
    }


def _ground(parcel: InsuredParcel) -> tuple[object, ...]:
    return parcel.crop, parcel.province_id, parcel.seedlings is None


def _is_same(one: InsuredParcel, other: InsuredParcel) -> bool:
    if tell_apart(*(Planting("", it.number, it.variety, it.age_years) for it in (one, other))):
        return False
    if not (one.sigpac and other.sigpac):
        # With no reference to go by, only the very same ground is suspect.
        return (one.comarca, one.area_ha) == (other.comarca, other.area_ha)
    shorter, longer = sorted((f"{one.sigpac}:", f"{other.sigpac}:"), key=len)
    return longer.startswith(shorter)
