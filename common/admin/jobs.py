from pathlib import PurePath
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from common.admin.base import ReadOnlyAdmin, require
from common.admin.records import page_of
from common.forms import refusals_as_errors
from common.importing.loads import LoadKind
from common.importing.queue import start_undo
from common.jobs.kinds import job_kinds
from common.jobs.runner import resume_job
from common.models import Job
from common.problems import Problem, Refused
from common.templatetags.pedrisco import state_badge


class UndoForm(forms.Form):
    reason = forms.CharField(label=_("Motivo"), max_length=500, widget=forms.Textarea({"rows": 2}))


@admin.register(Job)
class JobAdmin(ReadOnlyAdmin):
    """A user sees the kinds of job that they may start; `view_job` shows them all."""

    list_display = ["name", "badge", "started_by", "started_at", "finished_at"]
    list_filter = ["state"]
    list_select_related = ["started_by"]
    empty_hint = _("Aquí aparecen las cargas de ficheros y los cálculos largos cuando se lanzan.")

    @admin.display(description=_("tarea"), ordering="id")
    def name(self, job: Job) -> str:
        return (
            _("%(job)s (deshace la %(load)d)") % {"job": job, "load": undoes}
            if (undoes := job.params.get("undoes"))
            else str(job)
        )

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
            self.route("<int:object_id>/undo/", self.undo_view, "undo"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: Job) -> dict[str, Any]:
        kind, undoes = record.handler, record.params.get("undoes")
        return {
            "job": record,
            "progress": _progress(record),
            "remarks": _remarks(request, record),
            "may_resume": request.user.has_perm(kind.permission),
            "outcome_template": "common/undo_outcome.html" if undoes else kind.template,
            **({} if undoes else kind.page_context(record)),
            **(kind.undo_context(record) if isinstance(kind, LoadKind) else {}),
        }

    def progress_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        job = self.visible_object(request, object_id)
        return JsonResponse({"state": job.state, **_progress(job)})

    @method_decorator(require_POST)
    def resume_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        job = self.visible_object(request, object_id)
        require(request, job.handler.permission)
        try:
            resume_job(job)
        except Refused as refusal:
            self.report_refusal(request, refusal)
        return redirect(job)

    def undo_view(self, request: Any, object_id: int) -> HttpResponse:
        job = self.visible_object(request, object_id)
        require(request, job.handler.permission)
        if not isinstance(job.handler, LoadKind):
            raise Http404
        form = UndoForm(request.POST if request.method == "POST" else None)
        if form.is_valid():
            with refusals_as_errors(form):
                return redirect(start_undo(job, by=request.user, **form.cleaned_data))
        obstacles = job.handler.obstacles(job)
        return self.page(
            request,
            "common/job_undo.html",
            gettext("Deshacer la carga"),
            job=job,
            form=form,
            obstacles=obstacles,
            effects=[] if obstacles else job.handler.undo_effects(job),
        )

    def output_view(self, request: HttpRequest, object_id: int) -> FileResponse:
        job = self.visible_object(request, object_id)
        if not job.output:
            raise Http404
        return FileResponse(job.output.open(), as_attachment=True, filename=PurePath(job.output.name).name)


def _remarks(request: HttpRequest, job: Job) -> Any:
    page = page_of(request, job.problems or job.result.get("warnings") or [])
    page.object_list = [Problem(**remark) for remark in page.object_list]
    return page


def _progress(job: Job) -> dict[str, Any]:
    return job.progress() if job.params.get("undoes") else job.handler.progress(job)
