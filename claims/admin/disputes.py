from collections.abc import Callable, Sequence
from typing import Any, cast

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.fieldwork.disputes import (
    MANAGE_DISPUTES,
    Progress,
    close_dispute,
    open_dispute,
    progress_of,
    record_step,
)
from claims.forms.disputes import ClosingForm, OpeningForm, StepForm
from claims.models import Claim, Dispute
from claims.models.claims import CLAIM_WORKFLOW
from claims.models.disputes import STEPS
from common.admin.base import ReadOnlyAdmin, require
from common.admin.panels import panel
from common.forms import refusals_as_errors
from common.list_cells import BLANK, dated
from common.templatetags.pedrisco import badge
from tariffs.services.rulebooks import current_rulebook, current_versions, rulebook_of


def _standing(dispute: Dispute) -> str:
    return badge("ok", gettext("Cerrada")) if dispute.closed_on else badge("warning", gettext("Abierta"))


def _card(dispute: Dispute) -> dict[str, Any]:
    progress = progress_of(dispute, current_rulebook(dispute.claim.declaration.plan))
    return {"dispute": dispute, "progress": progress, "standing": _standing(dispute)}


@panel(Claim, "claims/panels/disputes.html", "claims.view_dispute")
def disputes(claim: Claim) -> dict[str, Any]:
    return {
        "cards": [_card(dispute) for dispute in claim.disputes.all()],
        "can_open": claim.contestable_until and CLAIM_WORKFLOW.allows(claim, "dispute"),
    }


class OpenFilter(admin.SimpleListFilter):
    title = _("estado")
    parameter_name = "open"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("yes", gettext("Abiertas")), ("no", gettext("Cerradas"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Dispute]) -> QuerySet[Dispute]:
        return queryset.filter(closed_on__isnull=self.value() == "yes") if self.value() else queryset


@admin.register(Dispute)
class DisputeAdmin(ReadOnlyAdmin):
    list_display = ["reference", "holder", "opened_on", "standing", "next_step", "due"]
    list_filter = [OpenFilter, "claim__declaration__plan"]
    list_select_related = ["claim__declaration__holder"]
    search_fields = [f"claim__declaration__{field}" for field in ("number", "holder__name", "holder__nif")]
    search_help_text = _("Póliza, nombre o NIF")
    empty_hint = _("No hay ninguna. Se abren cuando un asegurado no está conforme con su acta.")

    @admin.display(description=_("siniestro"), ordering="claim")
    def reference(self, dispute: Dispute) -> str:
        return f"{dispute.claim.reference} · {dispute.claim.declaration}"

    @admin.display(description=_("asegurado"), ordering="claim__declaration__holder__name")
    def holder(self, dispute: Dispute) -> str:
        return dispute.claim.declaration.holder.name

    @admin.display(description=_("estado"), ordering="closed_on")
    def standing(self, dispute: Dispute) -> str:
        return _standing(dispute)

    @admin.display(description=_("siguiente trámite"))
    def next_step(self, dispute: Any) -> str:
        return dispute.pending.step.label if dispute.pending else BLANK

    @admin.display(description=_("plazo"))
    def due(self, dispute: Any) -> str:
        pending: Progress | None = dispute.pending
        if not (pending and pending.due_on):
            return BLANK
        overdue = badge("error", gettext("Vencido")) if pending.is_overdue else ""
        return dated(pending.due_on, overdue)

    def prepare_rows(self, records: Sequence[Any]) -> None:
        # The plans' versions are read once for the page, not once for each row.
        versions = current_versions()
        for dispute in records:
            progress = progress_of(dispute, rulebook_of(versions[dispute.claim.declaration.plan_id]))
            dispute.pending = next((entry for entry in progress if entry.is_next), None)

    def summary_context(self, request: HttpRequest, record: Dispute) -> dict[str, Any]:
        return _card(record)

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("open/<int:claim_id>/", self.open_view, "open"),
            self.route("<int:object_id>/steps/<slug:field>/", self.step_view, "step"),
            self.route("<int:object_id>/close/", self.close_view, "close"),
            *super().get_urls(),
        ]

    def open_view(self, request: HttpRequest, claim_id: int) -> HttpResponse:
        require(request, MANAGE_DISPUTES)
        claim = get_object_or_404(Claim, pk=claim_id)
        title = gettext("Abrir tasación contradictoria")
        return self._form_page(request, claim, title, OpeningForm(_posted(request)), open_dispute)

    def step_view(self, request: HttpRequest, object_id: int, field: str) -> HttpResponse:
        dispute = self._managed(request, object_id)
        if not (step := STEPS.get(field)):
            raise Http404
        if dispute.closed_on:
            return self._already_closed(request, dispute)

        def record(*, claim: Claim, by: User, on: Any, **experts: str) -> Dispute:
            return record_step(claim=claim, by=by, step=step, on=on, experts=experts)

        form = StepForm(_posted(request), dispute=dispute, step=step)
        return self._form_page(request, dispute.claim, step.label, form, record)

    def close_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        dispute = self._managed(request, object_id)
        if dispute.closed_on:
            return self._already_closed(request, dispute)
        title = gettext("Cerrar manteniendo el acta")
        return self._form_page(request, dispute.claim, title, ClosingForm(_posted(request)), close_dispute)

    def _managed(self, request: HttpRequest, object_id: int) -> Dispute:
        require(request, MANAGE_DISPUTES)
        return self.visible_object(request, object_id)

    def _already_closed(self, request: HttpRequest, dispute: Dispute) -> HttpResponse:
        self.message_user(request, gettext("Esta tasación contradictoria ya está cerrada."), "error")
        return redirect(dispute)

    def _form_page(
        self,
        request: HttpRequest,
        claim: Claim,
        title: str,
        form: forms.Form,
        service: Callable[..., Dispute],
    ) -> HttpResponse:
        if form.is_valid():
            with refusals_as_errors(form):
                service(claim=claim, by=cast(User, request.user), **form.cleaned_data)
                return redirect(claim)
        return self.page(request, "claims/disputes/form.html", title, claim=claim, form=form)


def _posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None
