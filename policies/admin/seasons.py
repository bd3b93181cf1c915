from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _

from common import formats
from common.admin.base import require
from common.admin.children import ChildAdmin, ChildForm
from common.admin.panels import panel
from common.importing.uploads import UploadAdmin
from common.jobs.kinds import job_kind
from common.jobs.runner import start_job
from common.list_cells import quantity
from policies.importing.seasons import HistoryImport
from policies.models import Holder, HolderSeason
from policies.models.seasons import Origin
from tariffs.models import Plan


class SeasonForm(ChildForm):
    layout = (
        (_("Campaña"), ["holder", "line", "harvest_year", "province"]),
        (_("Todos los riesgos"), ["premium", "indemnity", "claimed_area_pct", "bonus_pct"]),
        (
            _("Helada y falta de cuajado"),
            ["frost_covered", "frost_premium", "frost_indemnity", "high_loss_type"],
        ),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        names = dict(Plan.objects.order_by("harvest_year").values_list("line", "name"))
        choices = [
            ("", "—"),
            *((line, f"{line} · {name.partition(',')[0]}") for line, name in sorted(names.items())),
        ]
        self.fields["line"] = forms.TypedChoiceField(
            label=self.fields["line"].label, choices=choices, coerce=int
        )


@admin.register(HolderSeason)
class HolderSeasonAdmin(UploadAdmin, ChildAdmin):
    parent_field = "holder"
    form = SeasonForm
    upload_job = HistoryImport
    fields = [name for _title, names in SeasonForm.layout for name in names]
    autocomplete_fields = ["holder"]
    list_display = ["holder", "line", "harvest_year", "charged", "paid", "origin"]
    list_filter = ["line", "harvest_year", "origin", ("premium", admin.EmptyFieldListFilter)]
    list_select_related = ["holder"]
    search_fields = ["holder__name", "holder__nif"]
    search_help_text = _("Por asegurado o NIF.")
    empty_hint = _("Aún no hay campañas. Cargue un fichero, o recójalas de nuestras pólizas.")

    @admin.display(description=_("prima"), ordering="premium")
    def charged(self, season: HolderSeason) -> str:
        return quantity(season.premium or None, formats.EUROS)

    @admin.display(description=_("indemnización"), ordering="indemnity")
    def paid(self, season: HolderSeason) -> str:
        return quantity(season.indemnity, formats.EUROS)

    def get_urls(self) -> list[URLPattern]:
        return [self.route("collect/", self.collect_view, "collect"), *super().get_urls()]

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        tools = super().list_tools(request)
        if request.user.has_perm(HistoryImport.permission):
            tools.append((str(_("Recoger de nuestras pólizas")), self.url("collect")))
        return tools

    def collect_view(self, request: Any) -> HttpResponse:
        # By name, because the job reads settlements and so belongs to the app above this one.
        kind = job_kind("collect_history")
        require(request, kind.permission)
        if request.method == "POST":
            return redirect(start_job(type(kind), by=request.user))
        return self.page(request, "policies/collect_history.html", str(kind.label))

    def save_model(self, request: HttpRequest, obj: HolderSeason, form: Any, change: bool) -> None:
        # A corrected season is no longer ours to collect again.
        if set(form.changed_data) - {"seen"}:
            obj.origin = Origin.ENTERED
        super().save_model(request, obj, form, change)


@panel(Holder, "policies/panels/seasons.html", "policies.view_holderseason")
def seasons(holder: Holder) -> dict[str, Any]:
    return {"seasons": holder.seasons.all()}
