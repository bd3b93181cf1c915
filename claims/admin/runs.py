from typing import Any, cast

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from claims.models import SeasonRun
from claims.settlements.preview import PreviewJob, start_preview
from claims.settlements.season import SeasonJob, start_season_run
from common.admin.base import ReadOnlyAdmin, require
from common.jobs.runner import AlreadyRunning
from common.problems import Refused
from common.templatetags.pedrisco import state_badge
from tariffs.models import Plan, PlanVersion


class SeasonForm(forms.Form):
    plan = forms.ModelChoiceField(Plan.objects.all(), label=_("Plan"), required=False, empty_label=_("Todos"))


@admin.register(SeasonRun)
class SeasonRunAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "plan", "badge", "job__started_by", "job__started_at", "job__finished_at"]
    list_filter = ["plan", "job__state"]
    list_select_related = ["plan", "job__started_by"]
    empty_hint = _("Cargue las declaraciones y las peritaciones, y pulse «Liquidar la campaña».")

    @admin.display(description=_("estado"))
    def badge(self, run: SeasonRun) -> str:
        return state_badge(run.job)

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        may_start = request.user.has_perm(SeasonJob.permission)
        return [(gettext("Liquidar la campaña"), self.url("start"))] if may_start else []

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("start/", self.start_view, "start"),
            self.route("preview/<int:version_id>/", self.preview_view, "preview"),
            *super().get_urls(),
        ]

    def summary_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        return redirect(self.visible_object(request, object_id))

    def start_view(self, request: HttpRequest) -> HttpResponse:
        require(request, SeasonJob.permission)
        form: Any = SeasonForm(request.POST if request.method == "POST" else None)
        if not form.is_valid():
            return self.page(request, "claims/season_start.html", gettext("Liquidar la campaña"), form=form)
        try:
            return redirect(start_season_run(plan=form.cleaned_data["plan"], by=cast(User, request.user)))
        except AlreadyRunning as running:
            self.report_refusal(request, running)
            return redirect(running.job)

    @method_decorator(require_POST)
    def preview_view(self, request: HttpRequest, version_id: int) -> HttpResponse:
        require(request, PreviewJob.permission)
        version = get_object_or_404(PlanVersion, pk=version_id)
        try:
            return redirect(start_preview(draft=version, by=cast(User, request.user)))
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return redirect(version)
