"""What the pages of a declaration, a claim and a parcel show about their losses."""

from typing import Any

from django.db.models import Count

from claims.mapping.damage_map import damage_map
from claims.models import Appraisal, Claim, Findings
from claims.settlements.drafts import is_stale
from common.admin.panels import panel
from policies.models import Declaration, InsuredParcel

_SETTLEMENT = ("claims/panels/settlement.html", "claims.view_settlement")
_MAP = ("claims/map/card.html", "claims.view_damage")


@panel(Declaration, *_SETTLEMENT, place=20, states=["in_force", "void"])
def live_settlement(declaration: Declaration) -> dict[str, Any]:
    settlement = declaration.settlements.filter(is_live=True).defer("case", "parcels").first()
    return {"settlement": settlement, "stale": settlement and is_stale(settlement)}


@panel(Declaration, "claims/panels/claims.html", "claims.view_claim", place=20, states=["in_force", "void"])
def claims(declaration: Declaration) -> dict[str, Any]:
    counted = declaration.claims.annotate(parcel_count=Count("damages__parcel", distinct=True))
    return {
        "claims": counted.order_by("occurred_on", "pk"),
        "findings": Findings.objects.filter(declaration=declaration).first(),
    }


@panel(Declaration, *_MAP, place=60)
def map_of_policy(declaration: Declaration) -> dict[str, Any]:
    return {"map": damage_map(declaration)}


@panel(Claim, *_MAP)
def map_of_claim(claim: Claim) -> dict[str, Any]:
    return {"map": damage_map(claim.declaration, claim)}


@panel(InsuredParcel, "claims/panels/appraisal.html", "claims.view_appraisal")
def appraisal(parcel: InsuredParcel) -> dict[str, Any]:
    return {"appraisal": Appraisal.objects.filter(parcel=parcel).first()}


@panel(InsuredParcel, "claims/panels/damages.html", "claims.view_damage")
def damages(parcel: InsuredParcel) -> dict[str, Any]:
    return {"damages": parcel.damages.select_related("claim").order_by("claim__occurred_on", "pk")}


@panel(InsuredParcel, *_SETTLEMENT)
def live_settlement_of_policy(parcel: InsuredParcel) -> dict[str, Any]:
    return live_settlement(parcel.declaration)
