"""Actas that disagree with what their signers knew, and those that the office has yet to resolve."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from claims.doubt_codes import Code
from claims.doubts.in_case.trial import Found, Trial, if_it_matters, loss_inputs, with_damages
from claims.doubts.in_records.under_review import Doubts, Policies
from claims.engine import rationals
from claims.engine.case import Damage, Parcel
from claims.models import Claim, Inspection, KeptActa
from common.lookups import Among
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.vocabulary import Procedure


def kept_actas(policies: Policies) -> Doubts:
    unresolved = KeptActa.objects.filter(
        Among("claim__declaration", policies.trials), state=KeptActa.State.KEPT
    )
    for kept in unresolved.select_related("claim").defer("text").order_by("pk"):
        trial = policies.trials[pk := kept.claim.declaration_id]
        inputs = {"kept": kept.pk, "claim": kept.claim_id, "reference": kept.claim.reference}
        fact = step("acta_kept", trial.clause(Procedure.VALUATION), **inputs)
        yield pk, Found(Code.KEPT_ACTA, [fact], trial.answer.net, str(kept.pk))


def unlike_what_was_shown(trial: Trial, actas: list[Inspection]) -> Iterator[Found]:
    """`actas` are the policy's appraisals, oldest first."""
    last = {(acta.claim, stated["id"]): stated for acta in actas for stated in acta.content["parcels"]}
    facts = []
    instead: dict[str, dict[int, Damage]] = defaultdict(dict)
    for (claim, number), stated in last.items():
        parcel = trial.parcels.get(number)
        for signed in stated.get("damages", ()):
            shown, worked_out = signed.get("shown_pct"), signed["result"]["pct"]
            if not parcel or shown is None or Fraction(shown) == Fraction(worked_out):
                continue
            for damage in parcel.damages:
                if (damage.risk, damage.date, damage.guarantee) == (
                    claim.risk,
                    claim.occurred_on,
                    signed["guarantee"],
                ):
                    inputs = loss_inputs(parcel, damage) | {"shown_pct": shown, "damage_pct": worked_out}
                    facts.append(step("unlike_shown", trial.clause(Procedure.VALUATION), **inputs))
                    pct = rationals.Fraction(shown)
                    instead[number][id(damage)] = replace(
                        damage, pct=pct, measure=None, quality_pct=min(damage.quality_pct, pct)
                    )
    parcels = [with_damages(trial.parcels[number], damages) for number, damages in instead.items()]
    return _doubt(trial, facts, parcels, "shown")


def omitted_kilos(trial: Trial, actas: list[Inspection]) -> Iterator[Found]:
    """A blank means the insured kilos, which is a guess where an acta has recorded others."""
    facts, parcels = [], []
    for number, (kilos, reference) in unconfirmed_kilos(actas).items():
        if (parcel := trial.parcels.get(number)) and parcel.expected_kg is None:
            inputs = {"parcel": number, "expected_kg": kilos, "reference": reference}
            facts.append(step("kilos_omitted", trial.clause(Procedure.VALUATION), **inputs))
            parcels.append(replace(parcel, expected_kg=rationals.Fraction(kilos)))
    return _doubt(trial, facts, parcels, "expected_kg")


def unconfirmed_kilos(actas: list[Inspection]) -> dict[str, tuple[str, str]]:
    """By parcel, the last expected kilos recorded and their claim, unless its last appraisal states some."""
    recorded: dict[str, tuple[str, Inspection]] = {}
    is_stated: dict[str, bool] = {}
    for acta in actas:
        is_appraisal = acta.kind != Inspection.Kind.IMMEDIATE
        for stated in acta.content["parcels"] if acta.claim.state != Claim.State.WITHDRAWN else ():
            number = stated["id"]
            if is_appraisal:
                is_stated[number] = "expected_kg" in stated
            if "expected_kg" in stated:
                recorded[number] = stated["expected_kg"], acta
            elif is_appraisal and number in recorded and _revises(acta, recorded[number][1]):
                del recorded[number]
    return {
        number: (kilos, acta.claim.reference)
        for number, (kilos, acta) in recorded.items()
        if not is_stated.get(number)
    }


def _revises(acta: Inspection, earlier: Inspection) -> bool:
    return earlier.claim_id == acta.claim_id and earlier.kind != Inspection.Kind.IMMEDIATE


def _doubt(trial: Trial, facts: list[Step], parcels: list[Parcel], subject: str) -> Iterator[Found]:
    if facts:
        # Where the engine refuses the other figures, the whole net is in doubt.
        net = trial.net_of(trial.having(parcels)) or 0
        yield from if_it_matters(Code.NOT_AS_SIGNED, facts, abs(trial.answer.net - net), subject)
