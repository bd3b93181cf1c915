"""Figures that are no longer those which the adjuster and the grower signed."""

from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import asdict
from fractions import Fraction
from typing import Any

from django.db.models import Min

from claims.doubt_codes import Code
from claims.doubts.in_case.trial import Found, Trial, if_it_matters
from claims.doubts.in_records.histories import last_change
from claims.doubts.in_records.signings import omitted_kilos, unconfirmed_kilos, unlike_what_was_shown
from claims.doubts.in_records.under_review import Doubts, Policies, of
from claims.engine import read_case
from claims.explaining.changes import Change, changes_between
from claims.models import Appraisal, Claim, Damage, Findings, Inspection, InstallationDamage
from claims.models.appraisals import figure_names
from claims.models.claims import AWAITING_APPRAISAL
from common.lookups import Among
from common.problems import Refused
from tariffs.rulebook.steps import step
from tariffs.rulebook.vocabulary import Procedure

Data = dict[str, Any]

# The office may learn these after the visit, so an acta that left them blank is not contradicted.
_LEARNT_LATER = ("stages", "harvested_on", "sigpac_wrong")
_NUMBERED_BY: dict[Any, tuple[str, ...]] = {
    Damage: ("parcel__number",),
    InstallationDamage: ("installation__parcel__number", "installation__number"),
}


def unlike_their_actas(policies: Policies) -> Doubts:
    signed = Inspection.objects.filter(Among("claim__declaration", policies.trials))
    by_policy = defaultdict(list)
    for acta in signed.select_related("claim").order_by("pk"):
        by_policy[acta.claim.declaration_id].append(acta)
    added = _added_afterwards([acta for actas in by_policy.values() for acta in _appraisals(actas)])
    for pk, actas in by_policy.items():
        trial = policies.trials[pk]
        try:
            yield from of(pk, list(_differences(pk, trial, _as_signed(policies.cases[pk], actas, added))))
            yield from of(
                pk, [*unlike_what_was_shown(trial, _appraisals(actas)), *omitted_kilos(trial, actas)]
            )
        except Refused:
            yield pk, trial.unchecked("actas")


def _appraisals(actas: list[Inspection]) -> list[Inspection]:
    return [acta for acta in actas if acta.kind != Inspection.Kind.IMMEDIATE]


def _added_afterwards(actas: list[Inspection]) -> dict[int, list[str]]:
    """By claim, the parcels and installations first damaged once its appraisal was signed and complete.

    Until then the office may type what an acta of only some parcels left out.
    """
    first = {acta.claim_id: acta for acta in reversed(actas)}
    closings = Claim.history.filter(Among("id", first)).exclude(state__in=AWAITING_APPRAISAL)
    closed_at = {
        pk: at
        for pk, by, at in closings.order_by("-history_id").values_list("id", "history_user", "history_date")
        # An acta closes its claim a moment before it is stored.
        if by == first[pk].author_id or at >= first[pk].received_at
    }
    added = defaultdict(list)
    for model, numbers in _NUMBERED_BY.items():
        versions = model.history.filter(Among("claim", closed_at)).order_by().values_list("claim", *numbers)
        for pk, *name, first_at in versions.annotate(Min("history_date")):
            if first_at > closed_at[pk]:
                added[pk].append("-".join(map(str, name)))
    return added


def _differences(pk: int, trial: Trial, data: Data) -> Iterator[Found]:
    signed = read_case(data)
    if not (changes := changes_between(signed, trial.case)):
        return
    source = trial.clause(Procedure.VALUATION)
    facts = [
        step("unlike_acta", source, **change.where, change=asdict(change), **_stamp(pk, change))
        for change in changes
    ]
    # What was signed may no longer fit beside the rest, and then the whole net is in doubt.
    net = trial.net_of(signed) or 0
    yield from if_it_matters(Code.NOT_AS_SIGNED, facts, abs(trial.answer.net - net))


def _as_signed(case: Data, actas: list[Inspection], added: dict[int, list[str]]) -> Data:
    """The case, with what each acta states in the place of what is stored."""
    case = deepcopy(case)
    parcels = {parcel["id"]: parcel for parcel in case["parcels"]}
    installations = {
        item["id"]: item for parcel in parcels.values() for item in parcel.get("installations", ())
    }
    losses: dict[tuple[int, str], tuple[Data, Inspection, list[Data]]] = {}
    # The office may enter the kilos that an earlier acta recorded and the last one left out.
    mended = {
        number: kilos
        for number, (kilos, _claim) in unconfirmed_kilos(actas).items()
        if (stored := parcels.get(number, {}).get("expected_kg")) and Fraction(stored) == Fraction(kilos)
    }
    for acta in _appraisals(actas):
        content = acta.content
        for name in added.get(acta.claim_id, ()):
            if record := parcels.get(name) or installations.get(name):
                losses.setdefault((acta.claim_id, name), (record, acta, []))
        for stated in content["parcels"]:
            if parcel := parcels.get(stated["id"]):
                _state_appraisal(parcel, stated)
                if damages := stated.get("damages"):
                    losses[acta.claim_id, stated["id"]] = (
                        parcel,
                        acta,
                        [_only(Damage, each) for each in damages],
                    )
        for stated in content.get("installations", ()):
            if item := installations.get(stated["id"]):
                damage = _only(InstallationDamage, stated)
                item["replacement_value"] = damage.pop("replacement_value")
                losses[acta.claim_id, stated["id"]] = item, acta, [damage]
        # An acta names uninsured installations in words, and the office may add breaches of its own.
        findings = _only(Findings, content.get("findings", {}))
        case["findings"] |= {name: findings[name] for name in findings.keys() - {"uninsured_installations"}}
    for number, kilos in mended.items():
        parcels[number]["expected_kg"] = kilos
    for record, acta, damages in losses.values():
        _state_losses(record, acta, damages)
    return case


def _only(model: type[Damage | InstallationDamage | Findings], stated: Data) -> Data:
    return {name: stated[name] for name in figure_names(model) if name in stated}


def _state_appraisal(parcel: Data, stated: Data) -> None:
    for name in figure_names(Appraisal):
        if name == "stages":
            parcel[name] = parcel.get(name, {}) | stated.get(name, {})
        elif name in stated:
            parcel["sigpac_missing" if name == "sigpac_wrong" else name] = stated[name]
        elif name not in _LEARNT_LATER:
            parcel.pop(name, None)


def _state_losses(record: Data, acta: Inspection, damages: list[Data]) -> None:
    claim, signed = acta.claim, acta.content["claim"]
    key = "later_damages" if "kind" in record else "damages"
    stored = [loss for loss in (record.pop("damage", None), *record.get(key, ())) if loss]
    own = [it for it in stored if (it["risk"], it["date"]) == (claim.risk, claim.occurred_on.isoformat())]
    notice = own[0].get("notified_on") if own else None
    loss = {"risk": signed["risk"], "date": signed["occurred_on"], "notified_on": notice}
    record[key] = [*(it for it in stored if it not in own), *(loss | damage for damage in damages)]


def _stamp(pk: int, change: Change) -> Data:
    where, name = change.where, change.name.partition(".")[0]
    loss = {"risk": where["risk"], "occurred_on": where["loss_on"]} if "risk" in where else {}
    claim_ids = Claim.objects.filter(declaration=pk, **loss).values("pk")
    versions: Any
    if name in ("risk", "date"):
        versions, name = Claim.history.filter(id__in=claim_ids), {"date": "occurred_on"}.get(name, name)
    elif "installation" in where:
        number = where["installation"].rpartition("-")[2]
        versions = InstallationDamage.history.filter(
            claim_id__in=claim_ids, installation__parcel__number=where["parcel"], installation__number=number
        )
    elif "risk" in where:
        versions = Damage.history.filter(
            claim_id__in=claim_ids, parcel__number=where["parcel"], guarantee=where["guarantee"]
        )
    elif "parcel" in where:
        versions = Appraisal.history.filter(parcel__declaration=pk, parcel__number=where["parcel"])
    else:
        versions, name = Findings.history.filter(declaration_id=pk), change.name.partition(".")[2]
    return last_change(versions, name)
