from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from common.admin.forms import RecordForm
from common.admin.records import RecordAdmin
from common.problems import Refused
from parcels.models import Comarca, Municipality, Province, Recinto
from parcels.sigpac import SigpacReference

PROVINCES_IN_USE = ("province", admin.RelatedOnlyFieldListFilter)


@admin.register(Province)
class ProvinceAdmin(RecordAdmin):
    """The 52 provinces are shipped: only their names can change."""

    fields = ["name", "community"]
    list_display = ["code", "name", "community"]
    list_display_links = ["name"]
    list_filter = ["community"]
    list_per_page = 52
    search_fields = ["name", "code__exact"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Comarca)
class ComarcaAdmin(RecordAdmin):
    list_display = ["name", "province", "number"]
    list_filter = [PROVINCES_IN_USE]
    list_select_related = ["province"]
    search_fields = ["name", "province__name"]
    empty_hint = _("Añada una comarca para que las liquidaciones muestren su nombre, además de su número.")


@admin.register(Municipality)
class MunicipalityAdmin(RecordAdmin):
    list_display = ["name", "province", "code", "ine_code", "comarca"]
    list_filter = [PROVINCES_IN_USE]
    list_select_related = ["province"]
    search_fields = ["name", "province__name", "ine_code"]
    empty_hint = _("Aún no hay municipios. Añada aquellos con los que trabaja, con su código SIGPAC.")


class RecintoForm(RecordForm):
    def clean_reference(self) -> str:
        try:
            reference = SigpacReference.parse(self.cleaned_data["reference"])
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None
        self.instance.province_id, self.instance.municipality = reference.province, reference.municipality
        return str(reference)


@admin.register(Recinto)
class RecintoAdmin(RecordAdmin):
    form = RecintoForm
    list_display = ["reference", "province", "municipality"]
    list_filter = [PROVINCES_IN_USE]
    list_select_related = ["province"]
    search_fields = ["reference", "province__name"]
    empty_hint = _("Los recintos aparecen aquí al guardar o cargar parcelas con referencia SIGPAC.")
