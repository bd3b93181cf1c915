from typing import Any, ClassVar

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _

from common.admin.base import BaseAdmin, require
from common.forms import refusals_as_errors
from common.importing.jobs import ImportJob
from common.jobs.running import start_job
from common.tables import limits


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("Fichero"),
        max_length=200,
        help_text=_("CSV, XLSX, XLS u ODS."),
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xls,.ods"}),
    )
    decimal_mark = forms.ChoiceField(
        label=_("Separador decimal"),
        required=False,
        choices=[("", _("Deducirlo del fichero")), (",", _("Coma: 1.234,56")), (".", _("Punto: 1,234.56"))],
    )
    dry_run = forms.BooleanField(label=_("Solo comprobar, sin guardar"), required=False)


class UploadAdmin(BaseAdmin):
    """Adds to an admin the page `upload`, which starts an import in the background."""

    upload_job: ClassVar[type[ImportJob]]

    def get_urls(self) -> list[URLPattern]:
        return [self.route("upload/", self.upload_view, "upload"), *super().get_urls()]

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        tools = super().list_tools(request)
        if request.user.has_perm(self.upload_job.permission):
            return [(str(_("Cargar fichero")), self.url("upload")), *tools]
        return tools

    def upload_view(self, request: HttpRequest) -> HttpResponse:
        require(request, self.upload_job.permission)
        form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
        if form.is_valid():
            with refusals_as_errors(form):
                return redirect(self._start(request.user, **form.cleaned_data))
        columns = self.upload_job.columns
        return self.page(
            request,
            "common/upload.html",
            str(self.upload_job.label),
            form=form,
            required=[column.name for column in columns if column.required],
            optional=[column.name for column in columns if not column.required],
        )

    def _start(self, user: Any, *, file: Any, decimal_mark: str, dry_run: bool) -> Any:
        limits.check_file_size(file.size)
        params = {"name": file.name, "dry_run": dry_run, "decimal_mark": decimal_mark or None}
        return start_job(self.upload_job, by=user, params=params, source=file)
