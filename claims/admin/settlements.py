import io
from typing import Any, cast

from django.contrib import admin
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, reverse
from django.utils.decorators import method_decorator
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from claims.admin.simulator import SimulatorPages
from claims.models import Settlement
from claims.services.documents import pdf_name, settlement_pdf, statement_of
from claims.services.season import SeasonJob, live_settlements
from claims.services.settling import is_stale, settle_declarations
from common import formats
from common.admin.base import ReadOnlyAdmin, require
from common.problems import Refused
from common.templatetags.pedrisco import badge, state_badge


class LiveFilter(admin.SimpleListFilter):
    """The list opens on what counts; earlier calculations are one click away."""

    title = _("vigencia")
    parameter_name = "earlier"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("yes", gettext("Anteriores"))]

    def choices(self, changelist: Any) -> Any:
        default, *others = super().choices(changelist)
        return [cast(dict[str, Any], default) | {"display": gettext("Vigentes")}, *others]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Settlement]) -> QuerySet[Settlement]:
        return queryset.filter(is_live=not self.value())


class AmountFilter(admin.SimpleListFilter):
    title = _("importe")
    parameter_name = "pays"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("yes", gettext("Con indemnización")), ("no", gettext("Sin indemnización"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Settlement]) -> QuerySet[Settlement]:
        if self.value() is None:
            return queryset
        return queryset.filter(net__gt=0) if self.value() == "yes" else queryset.filter(net=0)


@admin.register(Settlement)
class SettlementAdmin(SimulatorPages, ReadOnlyAdmin):
    list_display = ["policy", "holder", "version", "badges", "amount", "computed_at"]
    list_filter = [LiveFilter, "state", AmountFilter, "declaration__plan", "rests_on_assumptions"]
    list_select_related = ["declaration__holder", "version__plan"]
    search_fields = ["declaration__number", "declaration__holder__name", "declaration__holder__nif"]
    search_help_text = _("Póliza, nombre o NIF")
    empty_hint = _("Aún no hay liquidaciones. Cargue las peritaciones y pulse «Liquidar la campaña».")

    @admin.display(description=_("póliza"), ordering="declaration__number")
    def policy(self, settlement: Settlement) -> str:
        return settlement.declaration.number

    @admin.display(description=_("asegurado"), ordering="declaration__holder__name")
    def holder(self, settlement: Settlement) -> str:
        return settlement.declaration.holder.name

    @admin.display(description=_("estado"), ordering="state")
    def badges(self, settlement: Settlement) -> str:
        assumed = badge("assumed", gettext("Cifras supuestas")) if settlement.rests_on_assumptions else ""
        return format_html("{} {}", state_badge(settlement), assumed)

    @admin.display(description=_("indemnización neta"), ordering="net")
    def amount(self, settlement: Settlement) -> str:
        return format_html('<span class="num">{}</span>', formats.euros(settlement.net))

    def get_queryset(self, request: HttpRequest) -> QuerySet[Settlement]:
        return super().get_queryset(request).defer("case", "heading", "parcels", "assumptions")

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        tools = super().list_tools(request)
        if request.user.has_perm(SeasonJob.permission):
            tools.append((gettext("Liquidar la campaña"), reverse("admin:claims_seasonrun_start")))
        return tools

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:object_id>/pdf/", self.pdf_view, "pdf"),
            self.route("<int:object_id>/recalculate/", self.recalculate_view, "recalculate"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: Settlement) -> dict[str, Any]:
        others = record.declaration.settlements.exclude(pk=record.pk).select_related("version__plan")
        return {
            "settlement": record,
            "statement": statement_of(record),
            "stale": record.is_live and is_stale(record),
            "others": others.defer("case", "heading", "parcels", "assumptions"),
        }

    def pdf_view(self, request: HttpRequest, object_id: int) -> FileResponse:
        settlement = self.visible_object(request, object_id)
        return FileResponse(
            io.BytesIO(settlement_pdf(settlement)), as_attachment=True, filename=pdf_name(settlement)
        )

    @method_decorator(require_POST)
    def recalculate_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        require(request, SeasonJob.permission)
        declaration = self.visible_object(request, object_id).declaration
        for reason in settle_declarations(ids=[declaration.pk]).failures.values():
            self.report_refusal(request, Refused(reason))
        return redirect(live_settlements().filter(declaration=declaration).first() or declaration)
