from pathlib import PurePath
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from common.admin.base import ReadOnlyAdmin, require
from common.admin.records import page_of
from common.jobs.kinds import job_kinds
from common.jobs.runner import resume_job
from common.models import Job
from common.problems import Refused
from common.templatetags.pedrisco import state_badge


@admin.register(Job)
class JobAdmin(ReadOnlyAdmin):
    """A user sees the kinds of job that they may start; `view_job` shows them all."""

    list_display = ["name", "badge", "started_by", "started_at", "finished_at"]
    list_filter = ["state"]
    list_select_related = ["started_by"]
    empty_hint = _("Aquí aparecen las cargas de ficheros y los cálculos largos cuando se lanzan.")

    @admin.display(description=_("tarea"), ordering="id")
    def name(self, job: Job) -> str:
        return str(job)

    @admin.display(description=_("estado"), ordering="state")
    def badge(self, job: Job) -> str:
        return state_badge(job)

    def _kinds(self, request: HttpRequest) -> list[str]:
        sees_all = request.user.has_perm("common.view_job")
        return [kind.name for kind in job_kinds() if sees_all or request.user.has_perm(kind.permission)]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Job]:
        return super().get_queryset(request).filter(kind__in=self._kinds(request))

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return bool(self._kinds(request))

    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.has_view_permission(request)

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:object_id>/progress/", self.progress_view, "progress"),
            self.route("<int:object_id>/resume/", self.resume_view, "resume"),
            self.route("<int:object_id>/output/", self.output_view, "output"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: Job) -> dict[str, Any]:
        return {
            "job": record,
            "progress": record.handler.progress(record),
            "remarks": page_of(request, record.problems or record.result.get("warnings") or []),
            "may_resume": request.user.has_perm(record.handler.permission),
            **record.handler.page_context(record),
        }

    def progress_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        job = self.visible_object(request, object_id)
        return JsonResponse({"state": job.state, **job.handler.progress(job)})

    @method_decorator(require_POST)
    def resume_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        job = self.visible_object(request, object_id)
        require(request, job.handler.permission)
        try:
            resume_job(job)
        except Refused as refusal:
            self.report_refusal(request, refusal)
        return redirect(job)

    def output_view(self, request: HttpRequest, object_id: int) -> FileResponse:
        job = self.visible_object(request, object_id)
        if not job.output:
            raise Http404
        return FileResponse(job.output.open(), as_attachment=True, filename=PurePath(job.output.name).name)
