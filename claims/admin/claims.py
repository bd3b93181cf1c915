from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from claims.admin.uploads import AppraisalUploads
from claims.forms.claims import ClaimForm
from claims.models import Claim
from common.admin.base import SummaryAdmin
from common.admin.children import ChildAdmin
from common.admin.records import page_of
from policies.models import Installation
from tariffs.services.rulebooks import current_rulebook


@admin.register(Claim)
class ClaimAdmin(AppraisalUploads, SummaryAdmin, ChildAdmin):
    form = ClaimForm
    parent_field = "declaration"
    autocomplete_fields = ["declaration"]
    list_display = ["declaration", "holder", "risk", "occurred_on", "notified_on"]
    list_filter = ["risk", "declaration__plan"]
    list_select_related = ["declaration__holder"]
    date_hierarchy = "occurred_on"
    search_fields = ["declaration__number", "declaration__holder__name", "declaration__holder__nif"]
    search_help_text = _("Por número de póliza, asegurado o NIF.")
    empty_hint = _("Aún no hay siniestros. Cargue un fichero de peritaciones o añada el primero.")

    @admin.display(description=_("asegurado"), ordering="declaration__holder__name")
    def holder(self, claim: Claim) -> str:
        return claim.declaration.holder.name

    def summary_context(self, request: HttpRequest, record: Claim) -> dict[str, Any]:
        book = current_rulebook(record.declaration.plan)
        crops, kinds = book.names("crops"), book.names("installations")
        page = page_of(request, record.damages.select_related("parcel").order_by("parcel__number", "pk"))
        return {
            "page": page,
            "damages": [(damage, crops.get(damage.parcel.crop, damage.parcel.crop)) for damage in page],
            "has_installations": Installation.objects.filter(parcel__declaration=record.declaration).exists(),
            "installation_damages": [
                (damage, kinds.get(damage.installation.kind, damage.installation.kind))
                for damage in record.installation_damages.select_related("installation__parcel")
            ],
        }
