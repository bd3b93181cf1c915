from typing import Any, cast

from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _

from common import formats
from common.admin.base import SummaryAdmin
from common.admin.records import RecordAdmin
from common.importing.uploads import UploadAdmin
from common.list_cells import quantity
from common.problems import Refused
from parcels.columns import ComarcaColumn
from parcels.fega import can_look_up, look_up_recinto
from parcels.filters import ProvincesInUse
from parcels.forms import MunicipalityForm
from parcels.importing.access import LOAD_RECINTOS
from parcels.importing.columns import NEEDED_PARTS
from parcels.layers.files import too_large
from parcels.models import Comarca, LandUse, Municipality, Province, Recinto
from parcels.sigpac import SigpacReference
from parcels.tasks import SigpacImport, TerritoryImport

PROVINCES_IN_USE = ("province", ProvincesInUse)


@admin.register(Province)
class ProvinceAdmin(RecordAdmin):
    """The 52 provinces are shipped: only their names can change."""

    fields = ["name", "community"]
    list_display = ["code", "name", "community"]
    list_display_links = ["name"]
    list_filter = ["community"]
    list_per_page = 52
    search_fields = ["name", "code"]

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
class MunicipalityAdmin(ComarcaColumn, UploadAdmin, RecordAdmin):
    upload_job = TerritoryImport
    form = MunicipalityForm
    list_display = ["name", "province", "code", "ine_code", "comarca", "comarca_name"]
    list_filter = [PROVINCES_IN_USE]
    list_select_related = ["province"]
    search_fields = ["name", "province__name", "ine_code"]
    empty_hint = _("Aún no hay municipios. Cargue su tabla, o añada aquellos con los que trabaja.")


@admin.register(LandUse)
class LandUseAdmin(RecordAdmin):
    list_display = ["code", "name"]
    search_fields = ["code", "name"]
    empty_hint = _("La tabla de usos se carga con «Cargar fichero», en la lista de municipios.")


@admin.register(Recinto)
class RecintoAdmin(UploadAdmin, SummaryAdmin, RecordAdmin):
    upload_job = SigpacImport
    list_display = ["reference", "province", "municipality", "land_use", "area"]
    list_filter = [PROVINCES_IN_USE]
    list_select_related = ["province"]
    search_fields = ["reference", "province__name"]
    empty_hint = _("Los recintos aparecen aquí al guardar o cargar parcelas con referencia SIGPAC.")

    @admin.display(description=_("superficie"), ordering="area_ha")
    def area(self, recinto: Recinto) -> str:
        return quantity(recinto.area_ha, formats.HECTARES)

    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/look-up/", self.look_up_view, "look_up"), *super().get_urls()]

    def page(self, request: HttpRequest, template: str, title: str, **context: Any) -> TemplateResponse:
        if template == "common/upload.html":
            file = context["form"].fields["file"]
            file.widget.attrs["accept"] += ",.zip,.gpkg,.geojson,.json"
            file.widget.attrs["data-too-large"] = too_large()
            file.help_text = _(
                "Shapefile en ZIP, GeoPackage, GeoJSON, o una tabla: CSV, XLSX, XLS u ODS. La capa de una "
                "provincia entera se carga en el servidor, con la orden «pedrisco import_sigpac»."
            )
            context["required"] = [_("sigpac, o bien %(parts)s") % {"parts": ", ".join(NEEDED_PARTS)}]
            context["optional"] = [
                name for name in context["optional"] if name not in ("sigpac", *NEEDED_PARTS)
            ]
        return super().page(request, template, title, **context)

    def summary_context(self, request: HttpRequest, record: Recinto) -> dict[str, Any]:
        return {
            "municipality": record.province.municipalities.filter(code=record.municipality).first(),
            "land_use": LandUse.objects.filter(code=record.land_use).first(),
            "may_look_up": request.user.has_perm(LOAD_RECINTOS)
            and can_look_up(SigpacReference.parse(record.reference)),
        }

    def look_up_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        recinto = self.visible_object(request, object_id)
        if request.method == "POST":
            try:
                reference = SigpacReference.parse(recinto.reference)
                report = look_up_recinto(reference=reference, by=cast(User, request.user))
            except Refused as refusal:
                self.report_refusal(request, refusal)
            else:
                messages.success(request, _("El recinto está al día con los datos del FEGA."))
                for warning in report.warnings:
                    messages.warning(request, warning.message)
        return redirect(self.url("summary", recinto.pk))
