"""An acta's own copy of all that it says. `claims.models.inspections` describes the shape."""

from collections.abc import Mapping
from fractions import Fraction

from django.conf import settings
from django.contrib.auth.models import User

from claims.engine.answer import ParcelReport
from claims.fieldwork.damage_inputs import exclusions
from claims.fieldwork.entries import CROP_GUARANTEES
from claims.fieldwork.sections import Entry
from claims.fieldwork.visit import Visit, insured_kg
from claims.settlements.headings import headings_of
from common.json_values import to_json
from common.languages import speaking
from policies.models import Installation, InsuredParcel
from tariffs.rulebook.steps import as_json


def content_of(
    visit: Visit, entries: dict[str, Entry], reports: dict[str, ParcelReport], *, remarks: str, by: User
) -> Entry:
    claim, declaration = visit.claim, visit.declaration
    heading = headings_of([declaration.pk])[declaration.pk]
    findings = dict(entries.get("findings", {}))
    if values := findings.get("uninsured_installations"):
        findings["uninsured_installations"] = {
            visit.book.source_names("installations")[kind]: values[kind] for kind in values
        }
    return {
        "insurer": heading["insurer"],
        "holder": heading["holder"],
        "policy": {"number": declaration.number, "plan": heading["plan"], "module": declaration.module},
        "claim": _given(
            reference=claim.reference,
            risk=claim.risk,
            occurred_on=claim.occurred_on,
            notified_on=claim.notified_on,
        ),
        "adjuster": by.get_full_name() or by.get_username(),
        **_given(remarks=remarks, findings=findings),
        "parcels": [
            parcel_content(visit, visit.parts[path].record, entry, reports.get(path))
            for path, entry in entries.items()
            if path.startswith("parcels.")
        ],
        "installations": [
            _installation(visit, visit.parts[path].record, entry)
            for path, entry in entries.items()
            if path.startswith("installations.")
        ],
    }


def parcel_content(visit: Visit, parcel: InsuredParcel, entry: Entry, report: ParcelReport | None) -> Entry:
    # Kept as a sentence, so it is worded for whoever signs the acta.
    with speaking(visit.declaration.holder.language):
        sample = visit.sample_for(parcel, entry)
    content = {
        "id": str(parcel.number),
        "sigpac": parcel.sigpac,
        "crop": parcel.crop,
        "crop_name": visit.book.source_names("crops").get(parcel.crop, parcel.crop),
        **_given(
            area_ha=parcel.area_ha,
            insured_kg=insured_kg(parcel),
            seedlings=None if parcel.seedlings is None else str(parcel.seedlings),
            minimum_sample=sample,
        ),
        **{name: value for name, value in entry.items() if name not in CROP_GUARANTEES},
    }
    if variety := visit.book.source_names("varieties").get(entry.get("policy", {}).get("variety")):
        content["policy"] = entry["policy"] | {"variety_name": variety}
    if report:
        content["result"] = as_json({"expected": report.expected, "final": report.final})
        content["damages"] = [
            {
                "guarantee": damage.guarantee.value,
                **_with_reason(visit, entry[damage.guarantee]),
                "result": as_json({"pct": damage.pct, "covered": damage.covered, "steps": damage.steps}),
            }
            for damage in report.damages
            if (damage.risk, damage.date) == (visit.claim.risk, visit.claim.occurred_on)
            and damage.guarantee in entry
        ]
    return content


def with_shown(content: Entry, shown: Mapping[str, Mapping[str, str]]) -> Entry:
    """A percentage that was typed, and that the engine left as it was, needed no showing."""
    for parcel in content["parcels"]:
        for damage in parcel.get("damages", ()):
            typed = None if "final_kg" in damage else damage.get("pct")
            stands = typed is not None and Fraction(typed) == Fraction(damage["result"]["pct"])
            figures = shown.get(f"parcels.{parcel['id']}", {})
            damage["shown_pct"] = figures.get(damage["guarantee"], typed if stands else None)
    return content


def _installation(visit: Visit, item: Installation, entry: Entry) -> Entry:
    return {
        "id": f"{item.parcel.number}-{item.number}",
        "kind": item.kind,
        "kind_name": visit.book.source_names("installations").get(item.kind, item.kind),
        "capital": to_json(item.capital),
        **_with_reason(visit, entry),
    }


def _with_reason(visit: Visit, damage: Entry) -> Entry:
    if "exclusion" not in damage:
        return damage
    with speaking(settings.LANGUAGE_CODE):
        return damage | {"exclusion_reason": exclusions(visit.book, visit.claim.risk)[damage["exclusion"]]}


def _given(**values: object) -> Entry:
    return {name: to_json(value) for name, value in values.items() if value not in (None, "", {})}
