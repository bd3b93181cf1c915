from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.translation import gettext_lazy as _

from common.admin.base import SummaryAdmin
from common.admin.records import RecordAdmin, page_of
from policies.models import Holder, Insurer


@admin.register(Insurer)
class InsurerAdmin(RecordAdmin):
    """There is only one, so its list is its page."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return HttpResponseRedirect(self.url("change", Insurer.current().pk))


@admin.register(Holder)
class HolderAdmin(SummaryAdmin, RecordAdmin):
    fields = ["name", "nif", "iban", "address", "phone", "email", "language"]
    list_display = ["name", "nif", "phone", "email"]
    list_filter = [("iban", admin.EmptyFieldListFilter)]
    search_fields = ["name", "nif", "phone", "email"]
    search_help_text = _("Por nombre, NIF, teléfono o correo.")
    empty_hint = _("Aún no hay asegurados. Añada uno, o cargue un fichero desde la lista de declaraciones.")

    def summary_context(self, request: HttpRequest, record: Holder) -> dict[str, Any]:
        return {"page": page_of(request, record.declarations.select_related("plan"))}
