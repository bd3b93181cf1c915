"""The page that loads a bank's file, and what each load did."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Case, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from banking import agenda
from banking.admin.concepts import add_concepts
from banking.loads import LOAD, load_bank_file
from banking.models import BankFile, BankLine
from banking.tallies import tally_in_words
from common.admin.base import ReadOnlyAdmin, require
from common.admin.records import ROWS_PER_PAGE, page_of
from common.forms import refusals_as_errors

_URGENT_FIRST = Case(*(When(state=state, then=place) for place, state in enumerate(BankLine.State.values)))


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("Fichero"), help_text=_("pain.002, camt.053, camt.054 o Norma 43, sueltos o en un ZIP.")
    )


def upload_tool(request: HttpRequest) -> list[tuple[str, str]]:
    tool = (gettext("Cargar un fichero del banco"), reverse("admin:banking_bankfile_upload"))
    return [tool] if request.user.has_perm(LOAD) else []


@admin.register(BankFile)
class BankFileAdmin(ReadOnlyAdmin):
    list_display = ["name", "loaded_at", "loaded_by"]
    list_select_related = ["loaded_by"]
    empty_hint = _("Cargue las respuestas y los extractos del banco, y sus apuntes aparecerán aquí.")

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        return upload_tool(request)

    def get_urls(self) -> list[URLPattern]:
        return [self.route("upload/", self.upload_view, "upload"), *super().get_urls()]

    def summary_context(self, request: HttpRequest, record: BankFile) -> dict[str, Any]:
        add_concepts(page := page_of(request, record.lines.order_by(_URGENT_FIRST, "pk")))
        return {
            "tally": tally_in_words(record),
            "page": page,
            "alarms_url": agenda.alarms_url() if agenda.alarm_count() else "",
        }

    def upload_view(self, request: Any) -> HttpResponse:
        require(request, LOAD)
        form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
        trial: dict[str, Any] = {}
        if form.is_valid():
            file, dry_run = form.cleaned_data["file"], "dry_run" in request.POST
            with refusals_as_errors(form):
                load = load_bank_file(content=file.read(), name=file.name, by=request.user, dry_run=dry_run)
                if not dry_run:
                    return redirect(load.file)
                lines = sorted(load.lines, key=lambda line: BankLine.State.values.index(line.state))
                add_concepts(page := lines[:ROWS_PER_PAGE])
                trial = {"trial": load.file, "tally": tally_in_words(load.file), "page": page}
        return self.page(
            request, "banking/upload.html", gettext("Cargar un fichero del banco"), form=form, **trial
        )
