"""A recinto's policies on its page, and SIGPAC's warnings on a policy's."""

from typing import Any

from common.admin.panels import panel
from parcels.models import Recinto
from policies.models import Declaration, InsuredParcel
from policies.services.recintos import recinto_warnings
from tariffs.services.rulebooks import current_rulebook


@panel(Recinto, "policies/panels/recinto_policies.html", "policies.view_declaration")
def policies_on_recinto(recinto: Recinto) -> dict[str, Any]:
    parcels = (
        InsuredParcel.objects.filter(sigpac=recinto.reference)
        .select_related("declaration__holder", "declaration__plan")
        .order_by("-declaration__plan__harvest_year", "declaration__number", "number")
    )
    plans = {parcel.declaration.plan for parcel in parcels}
    crops = {plan: current_rulebook(plan).names("crops") for plan in plans}
    return {"parcels": [(item, crops[item.declaration.plan].get(item.crop, item.crop)) for item in parcels]}


@panel(Declaration, "policies/panels/recinto_warnings.html", "policies.view_declaration", place=10)
def sigpac_warnings(declaration: Declaration) -> dict[str, Any]:
    return {"warnings": recinto_warnings(declaration)}
