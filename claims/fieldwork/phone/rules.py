"""All that the phone's `checks.js` needs to check a visit and work out its damages with no signal."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import cache

from django.utils import timezone

from claims.doubts.in_case.missing_facts import days_in_order
from claims.fieldwork import inputs
from claims.fieldwork.phone.field_limits import form_limits
from claims.fieldwork.phone.packing import packed
from claims.fieldwork.phone.plan_rows import sample_table
from claims.fieldwork.phone.rule_wording import rule_wording
from claims.fieldwork.phone.seasons import Seasons
from claims.fieldwork.sections import Entry
from claims.fieldwork.visit import Visit, insured_kg
from common.problems import Refused
from policies.models import Installation, InsuredParcel
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.vocabulary import GrowthStage, Guarantee, Risk


def rules_of(visit: Visit) -> Entry:
    rules = {
        "claim": visit.claim.pk,
        "lossDate": visit.claim.occurred_on,
        "today": timezone.localdate(),
        "timeZone": timezone.get_current_timezone_name(),
        "words": rule_wording(),
        "stages": {stage: {"label": stage.label, "after": _stages_before(stage)} for stage in GrowthStage},
        "heading": form_limits(inputs.visit_groups()),
        "signing": form_limits(inputs.signing_groups()),
        "parts": dict(_parts(visit)),
    }
    return {"shared": packed(rules)}


def _stages_before(stage: GrowthStage) -> list[GrowthStage]:
    return [other for other in GrowthStage if days_in_order(stage, {other: date.max}, None)[0] == date.max]


def _parts(visit: Visit) -> Iterator[tuple[str, Entry]]:
    forms = {name: form_limits(groups) for name, groups in visit.forms.items()}
    seasons = None
    if not visit.is_immediate:
        # The visit must open all the same: the phone then checks the fields, and shows no percentage.
        with suppress(Refused):
            seasons = Seasons(visit)

    @cache
    def samples(crop: str, training: str | None, purpose: str) -> Entry:
        return sample_table(Situation(visit.book, crop=crop, training=training, purpose=purpose))

    for path, part in visit.parts.items():
        own: Entry = {"kind": part.form}
        if isinstance(record := part.record, Installation):
            own["excluded"] = seasons and seasons.installation_exclusions(record.parcel)
        elif isinstance(record, InsuredParcel):
            kilos = insured_kg(record)
            owed = Guarantee.PRODUCTION if record.seedlings is None else Guarantee.PLANTATION
            own = {
                "kind": "immediate" if visit.is_immediate else "appraisal",
                "area": record.area_ha,
                "insured": kilos,
                "owes": owed if record.pk in visit.notified else None,
                "season": seasons and seasons.of_parcel(record),
            }
            if kilos is not None:
                own["samples"] = samples(record.crop, record.training, _sample_purpose(visit, record))
        yield path, own | {"form": forms[part.form]}


def _sample_purpose(visit: Visit, parcel: InsuredParcel) -> str:
    if visit.is_immediate:
        return "frost" if visit.claim.risk == Risk.FROST else "estimate"
    return "final" if parcel.pk in visit.notified else "estimate"
