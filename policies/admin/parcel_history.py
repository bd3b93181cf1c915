from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from common import formats
from common.admin.records import RecordAdmin
from common.importing.uploads import UploadAdmin
from common.list_cells import quantity
from policies.forms.yields import ParcelSeasonForm
from policies.importing.parcel_history import ParcelHistoryImport
from policies.models import ParcelSeason


@admin.register(ParcelSeason)
class ParcelSeasonAdmin(UploadAdmin, RecordAdmin):
    form = ParcelSeasonForm
    upload_job = ParcelHistoryImport
    list_display = ["sigpac", "harvest", "line", "variety", "area", "insured", "final", "origin"]
    search_fields = ["sigpac", "variety"]
    empty_hint = _("Añada las campañas pasadas de cada parcela, o cárguelas de un fichero.")

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # The next collection would overwrite it. An entered season of the same planting replaces it.
        return not (obj and obj.source_id) and super().has_change_permission(request, obj)

    @admin.display(description=_("cosecha"), ordering="harvest_year")
    def harvest(self, season: ParcelSeason) -> str:
        return str(season.harvest_year)

    @admin.display(description=_("superficie"))
    def area(self, season: ParcelSeason) -> str:
        return quantity(season.area_ha, formats.HECTARES)

    @admin.display(description=_("asegurado"))
    def insured(self, season: ParcelSeason) -> str:
        return quantity(season.insured_kg, formats.KILOS)

    @admin.display(description=_("producción final"))
    def final(self, season: ParcelSeason) -> str:
        return quantity(season.final_kg, formats.KILOS, unknown=str(_("Sin siniestro")))

    @admin.display(description=_("origen"))
    def origin(self, season: ParcelSeason) -> str:
        return str(_("Póliza propia") if season.source_id else _("Introducida"))
