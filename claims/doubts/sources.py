"""The records behind a doubt's facts: where each is mended, and who entered it."""

from typing import Any

from django.contrib.auth.models import User
from django.db.models import Model

from claims.models import Appraisal, Claim, Damage, Doubt, Findings, InstallationDamage, KeptActa
from policies.models import Charge, Declaration, Installation, InsuredParcel
from tariffs.rulebook.phrasebook import StepData
from tariffs.rulebook.vocabulary import Guarantee

_IN_APPRAISAL = ("stage_missing", "not_harvested", "unlike_acta", "kilos_omitted")
# From each record to its parcel and its policy.
_TO_PARCEL: dict[type[Model], str] = {
    InsuredParcel: "",
    Appraisal: "parcel__",
    Damage: "parcel__",
    Installation: "parcel__",
    InstallationDamage: "installation__parcel__",
}


def model_of(fact: StepData) -> type[Model]:
    rule, inputs = fact["rule"], fact["inputs"]
    if "kept" in inputs:
        return KeptActa
    if "charge" in inputs:
        return Charge
    if "claim" in inputs or inputs.get("change", {}).get("name") in ("risk", "date"):
        return Claim
    if "risk" in inputs:
        return InstallationDamage if inputs["guarantee"] == Guarantee.INSTALLATIONS else Damage
    if "installation" in inputs:
        return InstallationDamage if rule == "unlike_acta" else Installation
    if "parcel" in inputs and rule != "plantation_covered":
        return Appraisal if rule in _IN_APPRAISAL else InsuredParcel
    return Findings if rule == "unlike_acta" else Declaration


def record_of(doubt: Doubt, fact: StepData) -> Any:
    """The record to mend or, if there is none now, the nearest that it would belong to."""
    model: Any = model_of(fact)
    inputs, policy = fact["inputs"], doubt.declaration
    claims = policy.claims.exclude(state=Claim.State.WITHDRAWN)
    claim = (
        claims.filter(risk=inputs["risk"], occurred_on=inputs["loss_on"]).first()
        if "risk" in inputs
        else None
    )
    if model is Declaration or fact["rule"] == "insured_twice":
        return policy
    if model is KeptActa:
        return KeptActa.objects.get(pk=inputs["kept"])
    if model is Charge:
        return Charge.objects.get(pk=inputs["charge"])
    if model is Claim:
        return claim or policy
    if model is Findings:
        return Findings.objects.filter(declaration=policy).first() or policy
    path = _TO_PARCEL[model]
    records = model.objects.filter(**{f"{path}declaration": policy, f"{path}number": inputs["parcel"]})
    if "risk" in inputs:
        records = records.filter(
            claim=claim, **({"guarantee": inputs["guarantee"]} if model is Damage else {})
        )
    if "installation" in inputs:
        number = inputs["installation"].rpartition("-")[2]
        records = records.filter(**{"number" if model is Installation else "installation__number": number})
    return records.first() or claim or policy.parcels.filter(number=inputs["parcel"]).first() or policy


def has_entered(user: User, doubt: Doubt) -> bool:
    """Having written any version of a record that holds one of its facts counts."""
    stamps = (fact["inputs"].get("stamp") or {} for fact in doubt.facts)
    if any(stamp.get("by") == user.get_username() for stamp in stamps):
        return True
    parcels: dict[Any, set[str]] = {}
    for fact in doubt.facts:
        if (model := model_of(fact)) in _TO_PARCEL:
            parcels.setdefault(model, set()).add(fact["inputs"]["parcel"])
    return any(
        model.history.filter(
            history_user=user,
            **{
                f"{_TO_PARCEL[model]}declaration": doubt.declaration_id,
                f"{_TO_PARCEL[model]}number__in": numbers,
            },
        ).exists()
        for model, numbers in parcels.items()
    )
