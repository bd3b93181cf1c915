"""Which blanks of a visit would become doubts, learnt by asking the doubts about a supposed damage."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from django.utils import timezone

from claims.cases.recintos import lacks_recinto
from claims.cases.stored import case_of
from claims.doubts.in_case.missing_facts import telling_blanks
from claims.doubts.in_case.running_cover import running_cover
from claims.doubts.in_case.trial import Trial
from claims.doubts.in_records.ceilings import missing_ceilings
from claims.doubts.in_records.under_review import Policies
from claims.engine import read_case
from claims.engine.case import Damage, Parcel
from claims.engine.rationals import Fraction
from claims.models import Claim
from common.problems import Refused
from policies.models import InsuredParcel
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.vocabulary import Guarantee, Risk

# Above every minimum, so that no blank hides behind a loss that pays nothing.
_SUPPOSED_PCT = Fraction(80)


def needed_facts(book: Rulebook, claim: Claim, notified: Collection[InsuredParcel]) -> dict[str, set[str]]:
    """By parcel number, the names of the inputs."""
    needed: dict[str, set[str]] = defaultdict(set)
    for stored in notified:
        needed[str(stored.number)] = {"policy.recinto"} if lacks_recinto(stored.sigpac) else set()
    pk, data = claim.declaration_id, case_of(claim.declaration)
    try:
        case = read_case(data)
        parcels = tuple(_struck(it, claim) if it.id in needed else it for it in case.parcels)
        trial = Trial(book, replace(case, parcels=parcels))
        for fact in telling_blanks(trial):
            inputs = fact.inputs
            name = f"stages.{inputs['stage']}" if "stage" in inputs else f"policy.{inputs['field']}"
            needed[inputs["parcel"]].add(name)
        doubts = [
            *running_cover(trial, timezone.localdate()),
            *(it for _pk, it in missing_ceilings(Policies({pk: claim.declaration}, {pk: data}, {pk: trial}))),
        ]
    except Refused:
        # The visit must still open. Filing its acta names the fault.
        return needed
    asks = {"not_harvested": ("harvested_on",), "ceiling_missing": ("policy.age_years", "policy.variety")}
    for fact in (fact for doubt in doubts for fact in doubt.facts if fact.rule in asks):
        needed[fact.inputs["parcel"]].update(asks[fact.rule])
    return needed


def _struck(parcel: Parcel, claim: Claim) -> Parcel:
    """Without its stored dates too, since an acta that leaves them blank erases them."""
    damage = Damage(
        risk=Risk(claim.risk),
        date=claim.occurred_on,
        guarantee=Guarantee.PRODUCTION if parcel.seedlings is None else Guarantee.PLANTATION,
        pct=_SUPPOSED_PCT,
    )
    return replace(parcel, damages=(damage,), stages={}, harvested_on=None)
