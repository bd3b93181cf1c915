"""The pages that move claims on: assigning, announcing a visit, withdrawing and reopening."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from claims.forms.notices import AssignForm, ReasonForm, VisitForm
from claims.models import Claim
from claims.notices.moves import reopen_claim, withdraw_claim
from claims.notices.visits import ASSIGN, announce_visit, assign_adjuster
from claims.notices.workload import adjuster_loads, unassigned_by_comarca, unassigned_in
from common.admin.base import BaseAdmin, require
from common.forms import refusals_as_errors

CHANGE = "claims.change_claim"
MOVE_LABELS = {
    "assign": gettext_lazy("Asignar perito"),
    "visit": gettext_lazy("Avisar de la visita"),
    "reopen": gettext_lazy("Reabrir"),
    "withdraw": gettext_lazy("Anular"),
}


def _assign_one(*, claim: Claim, **arguments: Any) -> None:
    assign_adjuster(claims=[claim], **arguments)


_MOVES: dict[str, tuple[str, type[forms.Form], Callable[..., Any]]] = {
    "assign": (ASSIGN, AssignForm, _assign_one),
    "visit": (ASSIGN, VisitForm, announce_visit),
    "reopen": (CHANGE, ReasonForm, reopen_claim),
    "withdraw": (CHANGE, ReasonForm, withdraw_claim),
}


class ClaimMoves(BaseAdmin):
    actions = ["assign_selected"]

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("by-comarca/", self.by_comarca_view, "by_comarca"),
            *(
                self.route(f"<int:object_id>/{move}/", partial(self.move_view, move=move), move)
                for move in _MOVES
            ),
            *super().get_urls(),
        ]

    def has_assign_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm(ASSIGN)

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        tools = (
            [(_("Asignar por comarca"), self.url("by_comarca"))]
            if self.has_assign_permission(request)
            else []
        )
        return [*tools, *super().list_tools(request)]

    def move_view(self, request: HttpRequest, object_id: int, move: str) -> HttpResponse:
        permission, form_class, service = _MOVES[move]
        require(request, permission)
        claim = self.visible_object(request, object_id)
        form = form_class(request.POST if request.method == "POST" else None)
        if form.is_valid():
            with refusals_as_errors(form):
                service(claim=claim, by=request.user, **form.cleaned_data)
                return redirect(claim)
        loads = adjuster_loads() if move == "assign" else None
        return self.page(
            request, "claims/claim_move.html", str(MOVE_LABELS[move]), form=form, claim=claim, loads=loads
        )

    @admin.action(description=MOVE_LABELS["assign"], permissions=["assign"])
    def assign_selected(self, request: Any, claims: QuerySet[Claim]) -> HttpResponse | None:
        form = AssignForm(request.POST if "adjuster" in request.POST else None)
        if form.is_valid():
            with refusals_as_errors(form):
                _report_assigned(
                    request, assign_adjuster(claims=claims, by=request.user, **form.cleaned_data)
                )
                return None
        names = ("action", "select_across", "_selected_action")
        context = {
            "form": form,
            "count": claims.count(),
            "carried": [(name, value) for name in names for value in request.POST.getlist(name)],
            "loads": adjuster_loads(),
        }
        return self.page(request, "claims/claim_move.html", str(MOVE_LABELS["assign"]), **context)

    def by_comarca_view(self, request: Any) -> HttpResponse:
        require(request, ASSIGN)
        form = AssignForm(request.POST if request.method == "POST" else None)
        ticked = request.POST.getlist("comarcas")
        rows = [(":".join(map(str, backlog.place)), backlog) for backlog in unassigned_by_comarca()]
        claims = unassigned_in(backlog.place for key, backlog in rows if key in ticked)
        if form.is_bound and not claims:
            form.add_error(None, _("Marque al menos una comarca con siniestros sin asignar."))
        if form.is_valid():
            with refusals_as_errors(form):
                count = assign_adjuster(
                    claims=claims, by=request.user, only_unassigned=True, **form.cleaned_data
                )
                _report_assigned(request, count)
                return redirect(self.url("by_comarca"))
        context = {"form": form, "rows": rows, "ticked": ticked, "loads": adjuster_loads()}
        return self.page(request, "claims/claim_by_comarca.html", _("Asignar por comarca"), **context)


def _report_assigned(request: HttpRequest, count: int) -> None:
    message = ngettext("%(count)d siniestro asignado.", "%(count)d siniestros asignados.", count)
    messages.success(request, message % {"count": count})
