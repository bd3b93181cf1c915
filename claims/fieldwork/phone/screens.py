"""What the visit's page needs in order to work with no signal: each form once, and every part's data."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from claims.explaining.steps import worded
from claims.fieldwork import inputs
from claims.fieldwork.images import LONGEST_SIDE, MOST_MEGABYTES, MOST_PHOTOS
from claims.fieldwork.phone.rules import rules_of
from claims.fieldwork.sections import Entry, Section
from claims.fieldwork.starting_values import paths_of_last_acta, starting_entries, stored_in_words
from claims.fieldwork.visit import Part, Visit, insured_kg, open_kinds
from claims.mapping.damage_map import damage_map
from claims.models import Inspection, Photo
from common import formats
from policies.models import Installation, InsuredParcel
from tariffs.rulebook.vocabulary import Guarantee


def visit_context(visit: Visit) -> dict[str, Any]:
    claim = visit.claim
    forms = {name: Section(groups) for name, groups in visit.forms.items()}
    entries, signed = starting_entries(visit), paths_of_last_acta(visit)
    parts = {
        path: {
            "path": path,
            "title": part.title,
            "facts": _facts(part),
            "list": _list_of(visit, part),
            "form": part.form,
            "seen": visit.seen[path],
            "start": forms[part.form].as_typed(entries[path]),
            "needed": visit.needed(part),
            "sigpac": part.record.sigpac if isinstance(part.record, InsuredParcel) else "",
            "signed": path in signed,
            "stored": stored_in_words(visit, part),
            "sample": visit.sample_for(part.record, entries[path]) if path.startswith("parcels.") else "",
        }
        for path, part in visit.parts.items()
    }
    holder = visit.declaration.holder
    applied = Inspection.objects.filter(claim__declaration=visit.declaration)
    return {
        "claim": claim,
        "visit": visit,
        "is_open": visit.kind in open_kinds(claim),
        "map": damage_map(visit.declaration, claim),
        "forms": forms,
        "heading_form": Section(inputs.visit_groups()),
        "signing_form": Section(inputs.signing_groups()),
        "lists": {
            name: [part for part in parts.values() if part["list"] == name]
            for name in ("notified", "others", "installations", "findings")
        },
        "photos": Photo.objects.filter(inspection=visit.last).select_related("parcel") if visit.last else (),
        "data": {
            "title": f"{visit.kind.label} · {claim.reference} · {holder.name}",
            "kind": visit.kind,
            "claim": claim.pk,
            "policy": visit.declaration.pk,
            "applied": [submission.hex for submission in applied.values_list("submission", flat=True)],
            "rules": rules_of(visit),
            "seen": visit.seen["claim"],
            "start": {
                "signer_name": holder.name,
                "remarks": visit.last.content.get("remarks", "") if visit.last else "",
            },
            "checkUrl": reverse("field:check", args=[claim.pk]),
            "sendUrl": reverse("field:send", args=[claim.pk]),
            "mostPhotos": MOST_PHOTOS,
            "photoSide": LONGEST_SIDE,
            "photoBytes": MOST_MEGABYTES * 2**20,
            "parts": parts,
        },
    }


def results_in_words(content: Entry) -> dict[str, Entry]:
    """The engine's word on each parcel of an acta, by its path."""
    return {
        f"parcels.{parcel['id']}": {
            "sample": parcel.get("minimum_sample", ""),
            "damages": [_damage_in_words(damage) for damage in parcel.get("damages", ())],
        }
        for parcel in content["parcels"]
    }


def _damage_in_words(damage: Entry) -> Entry:
    result = damage["result"]
    wording = _("%(guarantee)s: %(pct)s") if result["covered"] else _("%(guarantee)s: %(pct)s, sin cobertura")
    return {
        "guarantee": damage["guarantee"],
        "pct": result["pct"],
        "figure": wording
        % {"guarantee": Guarantee(damage["guarantee"]).label, "pct": formats.percent(result["pct"])},
        "steps": [
            " → ".join(filter(None, (step.text, step.result))) for step in map(worded, result["steps"])
        ],
    }


def _list_of(visit: Visit, part: Part) -> str:
    if isinstance(part.record, InsuredParcel):
        return "notified" if part.record.pk in visit.notified else "others"
    return part.path.partition(".")[0]


def _facts(part: Part) -> str:
    if isinstance(record := part.record, Installation):
        return _("Capital asegurado: %(capital)s") % {"capital": formats.euros(record.capital)}
    if record is None:
        return ""
    kilos = insured_kg(record)
    insured = (
        _("%(count)s plantones") % {"count": formats.number(record.seedlings)}
        if kilos is None
        else _("%(kg)s asegurados") % {"kg": formats.kilos(kilos)}
    )
    return " · ".join(filter(None, (record.sigpac, formats.hectares(record.area_ha), insured)))
