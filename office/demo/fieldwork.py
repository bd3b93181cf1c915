"""The actas that the adjusters sign, as they would type them."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from io import BytesIO
from math import sin
from random import Random
from typing import Any
from uuid import uuid4

from django.core.files.base import ContentFile
from django.utils import timezone
from PIL import Image, ImageDraw

from claims.fieldwork.actas import file_inspection
from claims.fieldwork.damage_inputs import Method
from claims.fieldwork.visit import Visit
from claims.models import Claim, Inspection
from claims.models.inspections import CropState
from common import formats
from office.demo import growers
from policies.models import Installation, InsuredParcel
from policies.situations import declaration_situation, parcel_situation
from tariffs.rulebook.minimum_samples import least_sample
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.tables.sampling import SamplePurpose
from tariffs.rulebook.vocabulary import BunchPhase, GrowthStage
from tariffs.services.rulebooks import current_rulebook

Typed = dict[str, Any]
_BUNCHES_COUNTED = 60


def sign_acta(
    claim: Claim, kind: Inspection.Kind, parcels: Mapping[int, Typed], *, objection: str = "", **more: Any
) -> None:
    claim.refresh_from_db()
    assert claim.adjuster
    signer = claim.declaration.holder.name
    data = {
        "kind": kind.value,
        "inspected_on": formats.day(timezone.localdate()),
        "outcome": (Inspection.Outcome.DISAGREED if objection else Inspection.Outcome.AGREED).value,
        "reasons": objection,
        "signer_name": signer,
        "parcels": {str(number): typed for number, typed in parcels.items()},
    }
    file_inspection(
        claim=claim,
        by=claim.adjuster,
        submission=uuid4(),
        seen=Visit(claim, kind).seen,
        data=data | more,
        signature=_scribble(Random(signer)),
        photos=(),
    )


def first_look(pct: Decimal) -> Typed:
    return {
        "crop_state": CropState.ACCEPTABLE.value,
        "estimated_pct": str(round(pct)),
        "max_loss_pct": str(min(100, (int(pct) // 10 + 2) * 10)),
    }


def season_facts(parcel: InsuredParcel, *, is_picked: bool) -> Typed:
    """The dates of the stages reached so far, each early in its plausible days, and of the harvest."""
    today, facts = timezone.localdate(), {}
    for stage in GrowthStage:
        if window := _situation(parcel).search("stage_windows", growth_stage=stage):
            day = window["earliest"] + (window["latest"] - window["earliest"]) // 3
            if day <= today:
                facts[f"stages.{stage}"] = formats.day(day)
    return facts | ({"harvested_on": formats.day(today)} if is_picked else {})


def _situation(parcel: InsuredParcel) -> Situation:
    policy = parcel.declaration
    return parcel_situation(declaration_situation(current_rulebook(policy.plan), policy), parcel)


def _fruits_to_count(parcel: InsuredParcel, expected_kg: Decimal) -> int:
    kg, area_ha = Fraction(expected_kg), Fraction(parcel.area_ha)
    least = least_sample(
        _situation(parcel).book,
        crop=parcel.crop,
        purpose=SamplePurpose.FINAL,
        kg=kg,
        area_ha=area_ha,
        training=None,
    )
    assert least
    return least.units


def appraisal(method: Method, pct: Decimal, parcel: InsuredParcel, dice: Random) -> Typed:
    """A count comes near `pct`; the plan's tables decide what it is worth."""
    figures: Typed
    expected_kg = growers.expected_kg(parcel)
    if method is Method.FRUIT:
        counted = _fruits_to_count(parcel, expected_kg)
        share = int(counted * pct / 100)
        hit = {"B": share // 2 + dice.randint(0, 9), "C": share // 2, "D": share * 2 // 3}
        groups = {"A": counted - sum(hit.values())} | hit
        figures = {f"measure.groups.{group}": str(fruits) for group, fruits in groups.items()}
    elif method is Method.BUNCHES:
        losses = (5 * dice.randint(0, int(pct) * 2 // 5) for _bunch in range(_BUNCHES_COUNTED))
        figures = {
            "measure.phase": BunchPhase.SET_TO_VERAISON.value,
            "measure.bunches": "; ".join(map(str, losses)),
        }
    else:
        figures = {"pct": formats.number(pct)}
    damage = {f"production.{name}": text for name, text in ({"method": method.value} | figures).items()}
    return {"expected_kg": str(int(expected_kg))} | damage


def torn_net(net: Installation) -> Typed:
    typed = {
        "replacement_value": str(int(net.capital)),
        "structural": True,
        "rebuilt": True,
        "other_cost": str(int(net.capital / 8)),
    }
    return {f"{net.parcel.number}-{net.number}": typed}


def _scribble(dice: Random) -> ContentFile:
    loops, slant = dice.uniform(5, 9), dice.uniform(0.02, 0.12)
    stroke = [
        (30 + x + 16 * sin(x / loops + 1.4), 75 - slant * x + (38 - x / 9) * sin(x / loops) * sin(x / 41 + 1))
        for x in range(240)
    ]
    paper, content = Image.new("RGB", (300, 120), "white"), BytesIO()
    ImageDraw.Draw(paper).line(stroke, "navy", 2, "curve")
    paper.save(content, "PNG")
    return ContentFile(content.getvalue())
