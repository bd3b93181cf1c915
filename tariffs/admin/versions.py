"""A version's pages: its annexes, its review and publication, its workbook."""

from io import BytesIO
from typing import Any, cast

from django.contrib import admin
from django.contrib.auth.models import User
from django.core.paginator import Paginator
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from common.admin.base import require
from common.forms import refusals_as_errors
from common.problems import Refused
from common.templatetags.pedrisco import state_badge
from tariffs.admin.annexes import Annexes
from tariffs.admin.changes import corrections_context, shown_changes
from tariffs.admin.rates import RateUploads
from tariffs.admin.tables import EDIT, TablePages
from tariffs.forms.plans import PublishForm, SeenForm
from tariffs.models import PlanVersion
from tariffs.rulebook.notation import Notation
from tariffs.services.drafts import changes_in, discard_draft
from tariffs.services.places import place_names
from tariffs.services.publication import check_version, publish, why_not_publisher
from tariffs.services.rulebooks import rows_digest, stored_rows
from tariffs.services.workbooks import export_workbook

_CHANGES_PER_PAGE = 200


@admin.register(PlanVersion)
class PlanVersionAdmin(RateUploads, TablePages):
    list_display = ["__str__", "plan", "shown_state", "published_at", "published_by", "note"]
    list_filter = ["state", "plan"]
    list_select_related = ["plan", "published_by"]

    @admin.display(description=gettext_lazy("Estado"), ordering="state")
    def shown_state(self, version: PlanVersion) -> str:
        return state_badge(version)

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:object_id>/review/", self.review_view, "review"),
            self.route("<int:object_id>/discard/", self.discard_view, "discard"),
            self.route("<int:object_id>/export/", self.export_view, "export"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: PlanVersion) -> dict[str, Any]:
        rows = stored_rows(record)
        context = {
            "version": record,
            "annexes": Annexes(rows, Notation(rows, place_names())),
            "current": record.plan.current_version(),
            "may_edit": record.is_draft and request.user.has_perm(EDIT),
            **corrections_context(record),
        }
        if record.is_draft:
            errors = sum(not fault.is_warning for fault in check_version(record))
            return context | {"errors": errors, "changes": len(changes_in(record))}
        return context

    def review_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        version, user = self.visible_object(request, object_id), cast(User, request.user)
        # Taken before anything that the page shows, so that it never vouches for more than was shown.
        initial = {"seen": rows_digest(stored_rows(version)), "note": version.note}
        if posted := request.method == "POST":
            require(request, "tariffs.publish_planversion")
        form = PublishForm(
            request.POST if posted else None, initial=initial, needs_review=version.needs_review
        )
        if form.is_valid():
            with refusals_as_errors(form):
                publish(version=version, by=user, **form.cleaned_data)
                self.message_user(request, _("Se ha publicado %(version)s.") % {"version": version})
                return redirect(version)
        page = Paginator(changes_in(version), _CHANGES_PER_PAGE).get_page(request.GET.get("page"))
        faults = check_version(version) if version.is_draft else []
        return self.page(
            request,
            "tariffs/planversion_review.html",
            _("Revisar y publicar") if version.is_draft else _("Cambios"),
            version=version,
            form=form,
            page=page,
            changes=shown_changes(page, version.based_on, version),
            faults=faults,
            has_errors=any(not fault.is_warning for fault in faults),
            why_not=why_not_publisher(version, user),
            **corrections_context(version),
        )

    def discard_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        require(request, "tariffs.delete_planversion")
        version = self.visible_object(request, object_id)
        initial = {"seen": rows_digest(stored_rows(version))}
        form = SeenForm(request.POST if request.method == "POST" else None, initial=initial)
        if form.is_valid():
            with refusals_as_errors(form):
                # Worded first, because the plan that names the draft may go with it.
                done = _("Borrador %(draft)s descartado.") % {"draft": version}
                discard_draft(version=version, **form.cleaned_data)
                self.message_user(request, done)
                return redirect("admin:tariffs_plan_changelist")
        context = {"version": version, "form": form, "changes": len(changes_in(version))}
        return self.page(request, "tariffs/planversion_discard.html", _("Descartar el borrador"), **context)

    def export_view(self, request: HttpRequest, object_id: int) -> HttpResponseBase:
        version = self.visible_object(request, object_id)
        try:
            content = export_workbook(version)
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return redirect(version)
        name = f"{version.plan.code}-v{version.number}.xlsx"
        return FileResponse(BytesIO(content), as_attachment=True, filename=name)
