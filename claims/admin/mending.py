"""The pages that mend what a doubt shows: a comarca's stage date, a repeated policy, a repeated loss."""

from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from claims.doubt_codes import Code
from claims.forms.notices import ReasonForm
from claims.forms.stage_dates import StageDateForm
from claims.mending import annulments, repeated_claims
from claims.mending.stage_dates import check_stage_date, reach_of
from claims.mending.stage_jobs import GIVE_DATES, StageDateJob, start_stage_date, start_undoing
from claims.models import Claim, Doubt
from claims.settlements.season import FAILURES_SHOWN
from common import formats
from common.admin.base import BaseAdmin, require
from common.admin.panels import panel
from common.forms import refusals_as_errors
from common.models import Job
from common.problems import Refused
from policies.models import Declaration


class MendingPages(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("stage-date/", self.stage_date_view, "stage_date"),
            self.route("stage-date/<int:object_id>/undo/", self.undo_stage_date_view, "undo_stage_date"),
            self.route("policy/<int:declaration_id>/annul/", self.annul_view, "annul"),
            self.route("policy/<int:declaration_id>/reinstate/", self.reinstate_view, "reinstate"),
            self.route("claim/<int:claim_id>/discard/", self.discard_view, "discard"),
            *super().get_urls(),
        ]

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        tools = [(_stage_date_label(), self.url("stage_date"))] if request.user.has_perm(GIVE_DATES) else []
        return [*tools, *super().list_tools(request)]

    def stage_date_view(self, request: Any) -> HttpResponse:
        """The form is sent by GET to show its reach. What was shown is then posted, from hidden fields."""
        require(request, GIVE_DATES)
        sent = request.POST if request.method == "POST" else request.GET if "day" in request.GET else None
        form, shown = StageDateForm(sent, initial=request.GET.dict()), {}
        if form.is_valid():
            with refusals_as_errors(form):
                given = form.given()
                if request.method == "POST":
                    return redirect(start_stage_date(given=given, by=request.user))
                warning, reach = check_stage_date(given), reach_of(given)
                skipped = reach.skipped[:FAILURES_SHOWN]
                shown = {"given": given, "warning": warning, "reach": reach, "skipped": skipped}
        return self.page(request, "claims/mending/stage_date.html", _stage_date_label(), form=form, **shown)

    @method_decorator(require_POST)
    def undo_stage_date_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, GIVE_DATES)
        job = get_object_or_404(Job, pk=object_id, kind=StageDateJob.name)
        try:
            return redirect(start_undoing(job=job, by=request.user))
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return redirect(job)

    def annul_view(self, request: HttpRequest, declaration_id: int) -> HttpResponse:
        require(request, annulments.ANNUL)
        policy = get_object_or_404(Declaration, pk=declaration_id)
        service = partial(annulments.annul_policy, declaration=policy)
        shown = {"bar": annulments.bar_to_annulling(policy), "rivals": annulments.rivals_of(policy)}
        return self._ask_why(request, policy, service, "annul", _("Anular la póliza"), **shown)

    def reinstate_view(self, request: HttpRequest, declaration_id: int) -> HttpResponse:
        require(request, annulments.ANNUL)
        policy = get_object_or_404(Declaration, pk=declaration_id)
        service = partial(annulments.reinstate_policy, declaration=policy)
        bar = annulments.bar_to_reinstating(policy)
        return self._ask_why(request, policy, service, "reinstate", _("Volver a poner en vigor"), bar=bar)

    def discard_view(self, request: HttpRequest, claim_id: int) -> HttpResponse:
        for permission in repeated_claims.DISCARD:
            require(request, permission)
        claim = get_object_or_404(Claim, pk=claim_id)
        shown = {
            "bar": repeated_claims.bar_to_discarding(claim),
            "damages": claim.damages.count() + claim.installation_damages.count(),
            "twins": repeated_claims.twins_of(claim),
            "unrepeated": repeated_claims.unrepeated_parcels(claim),
        }
        service = partial(repeated_claims.discard_claim, claim=claim)
        return self._ask_why(request, claim, service, "discard", _("Descartar por duplicado"), **shown)

    def _ask_why(
        self,
        request: HttpRequest,
        record: Any,
        service: Callable[..., Any],
        name: str,
        title: str,
        **shown: Any,
    ) -> HttpResponse:
        form = ReasonForm(request.POST if request.method == "POST" else None)
        if form.is_valid():
            with refusals_as_errors(form):
                moved = service(by=request.user, **form.cleaned_data)
                messages.success(request, f"{moved}: {moved.get_state_display().lower()}.")
                return redirect(getattr(moved, "declaration", moved))
        shown |= {"form": form, "record": record, "opts": record._meta}
        return self.page(request, f"claims/mending/{name}.html", title, **shown)


@panel(Declaration, "claims/panels/annulment.html", "policies.view_declaration", place=5, states=["void"])
@panel(
    Declaration, "claims/panels/annulment.html", "policies.view_declaration", place=70, states=["in_force"]
)
def annulment(declaration: Declaration) -> dict[str, Any]:
    if annulments.has_premium(declaration):
        return {}
    return {"came_by_file": True, "events": annulments.annulments_of(declaration)}


def remedies_of(doubt: Doubt, user: User) -> list[tuple[str, str]]:
    """The pages that would mend an open doubt in one step, as (label, URL)."""
    if doubt.code == Code.MISSING_STAGE and user.has_perm(GIVE_DATES):
        stage, crop, comarca = doubt.subject.split(":", 2)
        query = {"plan": doubt.declaration.plan.code, "crop": crop, "comarca": comarca, "stage": stage}
        return [(_stage_date_label(), f"{reverse('admin:claims_doubt_stage_date')}?{urlencode(query)}")]
    if doubt.code == Code.TWO_POLICIES and user.has_perm(annulments.ANNUL):
        both = {
            doubt.declaration_id: doubt.declaration.number,
            doubt.subject: doubt.facts[0]["inputs"]["policy"],
        }
        return [
            (
                _("Anular la póliza %(policy)s") % {"policy": number},
                reverse("admin:claims_doubt_annul", args=[pk]),
            )
            for pk, number in both.items()
        ]
    if doubt.code == Code.REPEATED_LOSS and user.has_perms(repeated_claims.DISCARD):
        inputs = [fact["inputs"] for fact in doubt.facts]
        losses = {(each["risk"], each[day]) for each in inputs for day in ("earlier_on", "loss_on")}
        claims = Claim.objects.filter(declaration=doubt.declaration_id).exclude(state=Claim.State.WITHDRAWN)
        return [
            (
                _("Descartar %(claim)s, del %(day)s")
                % {"claim": it.reference, "day": formats.day(it.occurred_on)},
                reverse("admin:claims_doubt_discard", args=[it.pk]),
            )
            for it in claims.order_by("occurred_on")
            if (it.risk, it.occurred_on.isoformat()) in losses
        ]
    return []


def _stage_date_label() -> str:
    return _("Fechar un estado en toda la comarca")
