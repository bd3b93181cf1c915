from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from common.admin.base import SummaryAdmin
from common.admin.records import RecordAdmin, page_of
from policies.models import Collective


@admin.register(Collective)
class CollectiveAdmin(SummaryAdmin, RecordAdmin):
    fields = ["reference", "name", "nif", "iban"]
    list_display = ["name", "reference", "nif"]
    search_fields = ["name", "reference", "nif"]
    search_help_text = _("Por tomador, referencia o NIF.")
    empty_hint = _("Aún no hay colectivos. Añada la cooperativa o entidad que contrata por sus socios.")

    def summary_context(self, request: HttpRequest, record: Collective) -> dict[str, Any]:
        return {"page": page_of(request, record.declarations.select_related("plan", "holder"))}
