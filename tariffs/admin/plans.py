"""Plans: their versions, and the ways to start a draft."""

import re
from typing import Any, cast

from django.contrib import admin
from django.contrib.auth.models import User
from django.db.models import Exists, Max, OuterRef, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from common.admin.base import SummaryAdmin, require
from common.forms import refusals_as_errors
from common.problems import Refused
from common.templatetags.pedrisco import badge
from tariffs.admin.changes import corrections_context, shown_changes
from tariffs.admin.loads import announce_load
from tariffs.forms.plans import RollForm, WorkbookForm
from tariffs.models import Plan, PlanVersion
from tariffs.services.corrections import bring_corrections
from tariffs.services.drafts import start_draft
from tariffs.services.new_year import roll_forward
from tariffs.services.shipped_plans import told
from tariffs.services.workbooks import import_workbook

_MOST_LISTED = 200


@admin.register(Plan)
class PlanAdmin(SummaryAdmin):
    list_display = ["shown_name", "code", "line", "harvest_year", "published", "draft"]
    search_fields = ["name", "code"]
    fields = ["code", "name", "line", "harvest_year", "source"]
    readonly_fields = ["code", "line", "harvest_year"]
    empty_hint = gettext_lazy("Ejecute «pedrisco setup» para cargar los planes incluidos.")

    def has_add_permission(self, request: HttpRequest) -> bool:
        """A plan starts by rolling another forward, never empty."""
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Plan]:
        drafts = PlanVersion.objects.filter(plan=OuterRef("pk"), state=PlanVersion.State.DRAFT)
        latest = Max("versions__number", filter=Q(versions__state=PlanVersion.State.PUBLISHED))
        return Plan.objects.annotate(latest=latest, has_draft=Exists(drafts)).order_by(
            "-harvest_year", "code"
        )

    @admin.display(description=_("nombre"), ordering="name")
    def shown_name(self, plan: Plan) -> str:
        return str(plan)

    @admin.display(description=gettext_lazy("Versión vigente"))
    def published(self, plan: Any) -> str:
        return f"v{plan.latest}" if plan.latest else _("Sin publicar")

    @admin.display(description=gettext_lazy("En preparación"))
    def draft(self, plan: Any) -> str:
        return badge("draft", _("Borrador")) if plan.has_draft else ""

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:object_id>/draft/", self.draft_view, "draft"),
            self.route("<int:object_id>/corrections/", self.corrections_view, "corrections"),
            self.route("<int:object_id>/roll/", self.roll_view, "roll"),
            self.route("<int:object_id>/import/", self.import_view, "import"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: Plan) -> dict[str, Any]:
        versions = record.versions.select_related("published_by").prefetch_related("editors")
        current, draft = record.current_version(), record.draft()
        corrections = corrections_context(latest) if (latest := draft or current) else {}
        return {"versions": versions, "current": current, "draft": draft, **corrections}

    @method_decorator(require_POST)
    def draft_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        require(request, "tariffs.add_planversion")
        plan = self.visible_object(request, object_id)
        try:
            return redirect(start_draft(plan=plan))
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return redirect(plan)

    @method_decorator(require_POST)
    def corrections_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        require(request, "tariffs.add_planversion")
        require(request, "tariffs.change_planversion")
        plan = self.visible_object(request, object_id)
        try:
            brought = bring_corrections(plan=plan)
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return redirect(plan)
        self.message_user(request, next(told(brought)))
        if brought.version.is_draft:
            return redirect("admin:tariffs_planversion_review", brought.version.pk)
        return redirect(plan)

    def roll_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        require(request, "tariffs.add_plan")
        plan = self.visible_object(request, object_id)
        form = RollForm(request.POST if request.method == "POST" else None, initial=_next_heading(plan))
        if form.is_valid():
            with refusals_as_errors(form):
                return redirect(roll_forward(plan=plan, by=cast(User, request.user), **form.cleaned_data))
        return self.page(request, "tariffs/plan_roll.html", _("Trasladar a otro año"), plan=plan, form=form)

    def import_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        require(request, "tariffs.add_planversion")
        require(request, "tariffs.change_planversion")
        plan = self.visible_object(request, object_id)
        form = WorkbookForm(request.POST, request.FILES) if request.method == "POST" else WorkbookForm()
        context: dict[str, Any] = {"plan": plan, "form": form}
        if form.is_valid():
            try:
                loaded = import_workbook(plan=plan, by=cast(User, request.user), **form.arguments())
            except Refused as refusal:
                context["problems"] = refusal.problems
            else:
                if loaded.draft and loaded.job:
                    announce_load(
                        request, _("El libro se ha cargado en el borrador."), loaded.reading, loaded.job
                    )
                    return redirect("admin:tariffs_planversion_review", loaded.draft.pk)
                changes = shown_changes(loaded.changes[:_MOST_LISTED], plan.current_version(), plan.draft())
                context |= {"loaded": loaded, "changes": changes}
        return self.page(request, "tariffs/plan_import.html", _("Cargar un libro"), **context)


def _next_heading(plan: Plan) -> dict[str, Any]:
    """The plan's code and name with their years advanced, as a first guess."""
    harvest = max(plan.harvest_year + 1, timezone.localdate().year)

    def advanced(text: str) -> str:
        return re.sub(r"\b20[0-9]{2}\b", lambda year: str(int(year[0]) + harvest - plan.harvest_year), text)

    return {"code": advanced(plan.code), "name": advanced(plan.name), "harvest_year": harvest}
