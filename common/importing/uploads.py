"""An import's pages: its template, the upload, and what can be done with a file already received."""

import io
from pathlib import PurePath
from tempfile import TemporaryFile
from typing import Any, ClassVar

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.decorators import method_decorator
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from common.admin.base import BaseAdmin, require
from common.forms import refusals_as_errors
from common.importing.forms import ReadingForm, UploadForm
from common.importing.jobs import ImportJob
from common.importing.notes import JobNotes
from common.importing.queue import check_again, confirm_preview, require_file, start_import
from common.importing.retention import stated_retention
from common.importing.template import blank_workbook
from common.models import Job
from common.problems import Problem, Refused
from common.tables import limits
from common.tables.marked_copy import save_marked_copy


class UploadAdmin(BaseAdmin):
    """Adds to an admin the page `upload`, which starts an import in the background."""

    upload_job: ClassVar[type[ImportJob]]

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("upload/", self.upload_view, "upload"),
            self.route("upload/template/", self.upload_template_view, "upload_template"),
            self.route("upload/<int:job_id>/confirm/", self.upload_confirm_view, "upload_confirm"),
            self.route("upload/<int:job_id>/check/", self.upload_check_view, "upload_check"),
            self.route("upload/<int:job_id>/errors/", self.upload_errors_view, "upload_errors"),
            *super().get_urls(),
        ]

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        tools = super().list_tools(request)
        if request.user.has_perm(self.upload_job.permission):
            return [(_("Cargar fichero"), self.url("upload")), *tools]
        return tools

    def upload_view(self, request: Any) -> HttpResponse:
        kind = self.upload_job
        require(request, kind.permission)
        form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
        if form.is_valid():
            with refusals_as_errors(form):
                dry_run = "dry_run" in request.POST
                return redirect(start_import(kind, by=request.user, dry_run=dry_run, **form.cleaned_data))
        return self.page(
            request,
            "common/upload.html",
            str(kind.label),
            form=form,
            required=[column.name for column in kind.columns if column.required],
            optional=[column.name for column in kind.columns if not column.required],
            template_url=self.url("upload_template"),
            stated_limits=f"{limits.stated()} {stated_retention()}",
        )

    def upload_template_view(self, request: HttpRequest) -> FileResponse:
        kind = self.upload_job
        require(request, kind.permission)
        content = io.BytesIO(blank_workbook(kind.columns, kind.meanings))
        return FileResponse(content, as_attachment=True, filename=f"{slugify(kind.label)}.xlsx")

    @method_decorator(require_POST)
    def upload_confirm_view(self, request: Any, job_id: int) -> HttpResponse:
        job = self._upload(request, job_id)
        try:
            form = ReadingForm(job, request.POST)
            if form.is_sent and form.has_changed():
                job = check_again(job, by=request.user, **form.answers())
                self.message_user(request, _("Ha cambiado alguna respuesta. Revise esta nueva vista previa."))
            else:
                job = confirm_preview(job, by=request.user)
        except Refused as refusal:
            self.report_refusal(request, refusal)
        return redirect(job)

    @method_decorator(require_POST)
    def upload_check_view(self, request: Any, job_id: int) -> HttpResponse:
        job = self._upload(request, job_id)
        try:
            require_file(job)
            job = check_again(job, by=request.user, **ReadingForm(job, request.POST).answers())
        except Refused as refusal:
            self.report_refusal(request, refusal)
        return redirect(job)

    def upload_errors_view(self, request: HttpRequest, job_id: int) -> HttpResponseBase:
        job = self._upload(request, job_id)
        if job.state != Job.State.REFUSED or not job.source or not (titles := JobNotes(job).layout().known):
            raise Http404
        output = TemporaryFile()  # noqa: SIM115 - the response closes it
        try:
            with job.source.open("rb") as source:
                save_marked_copy(output, source.read(), titles, (Problem(**item) for item in job.problems))
        except Refused as refusal:
            output.close()
            self.report_refusal(request, refusal)
            return redirect(job)
        output.seek(0)
        name = _("%(name)s-errores.xlsx") % {"name": PurePath(job.params["name"]).stem}
        return FileResponse(output, as_attachment=True, filename=name)

    def _upload(self, request: HttpRequest, job_id: int) -> Job:
        require(request, self.upload_job.permission)
        return get_object_or_404(Job, pk=job_id, kind=self.upload_job.name)
