"""Advances: their ceiling, approval and withdrawal."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.cases.stored import CaseData
from claims.doubts.register import trial_of
from claims.explaining.statement import Statement
from claims.models import Advance, Event
from claims.settlements.advance_ceiling import advance_ceiling, by_parcel
from claims.settlements.advances import (
    approve_advance,
    bar_to_withdrawing,
    bars_to_advancing,
    is_worth_offering,
    withdraw_advance,
)
from claims.settlements.approval import APPROVE
from claims.settlements.headings import headings_of
from common import formats
from common.admin.base import ReadOnlyAdmin, require
from common.admin.panels import panel
from common.admin.steps import ask_first
from common.forms import NumberField, refusals_as_errors
from common.list_cells import quantity
from common.problems import Refused
from policies.models import Declaration
from tariffs.models import PlanVersion
from tariffs.rulebook.steps import as_json
from tariffs.services.rulebooks import rulebook_of


class AdvanceForm(forms.Form):
    amount = NumberField(label=_("Importe del anticipo (€)"), max_digits=15, decimal_places=2)


@admin.register(Advance)
class AdvanceAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "declaration", "euros", "approved_at", "deducted_in", "withdrawn_at"]
    list_select_related = ["declaration", "deducted_in"]
    search_fields = ["declaration__number", "declaration__holder__name", "declaration__holder__nif"]
    search_help_text = _("Póliza, nombre o NIF")
    empty_hint = _("Un anticipo se aprueba desde la póliza cuya liquidación espera a otro siniestro.")

    @admin.display(description=_("importe"), ordering="amount")
    def euros(self, advance: Advance) -> str:
        return quantity(advance.amount, formats.EUROS)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Advance]:
        return super().get_queryset(request).defer("case")

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("policy/<int:declaration_id>/", self.approve_view, "approve"),
            self.route("<int:object_id>/withdraw/", self.withdraw_view, "withdraw"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: Advance) -> dict[str, Any]:
        withdrawals = record.declaration.events.filter(kind=Event.Kind.ADVANCE_WITHDRAWN)
        return {
            "statement": _statement(record.declaration, record.case, record.version),
            "withdrawal": withdrawals.filter(detail__startswith=record.reference).first(),
            "may_withdraw": request.user.has_perm(APPROVE) and not bar_to_withdrawing(record),
        }

    def approve_view(self, request: Any, declaration_id: int) -> HttpResponse:
        require(request, APPROVE)
        policy = get_object_or_404(Declaration, pk=declaration_id)
        try:
            ceiling = advance_ceiling(policy)
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return redirect(policy)
        form = AdvanceForm(
            request.POST if request.method == "POST" else None, initial={"amount": ceiling.amount}
        )
        if form.is_valid():
            with refusals_as_errors(form):
                return redirect(approve_advance(declaration=policy, by=request.user, **form.cleaned_data))
        return self.page(
            request,
            "claims/advance_approval.html",
            gettext("Aprobar un anticipo"),
            record=policy,
            form=form,
            ceiling=ceiling,
            bars=bars_to_advancing(policy, ceiling, request.user),
            statement=_statement(policy, ceiling.case, ceiling.version),
        )

    def withdraw_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, APPROVE)
        advance = self.visible_object(request, object_id)
        effect = gettext("Sus %(amount)s no se pagarán. Si ya se han pagado, quedarán por reintegrar.")
        return ask_first(
            self,
            request,
            advance,
            _("Retirar el anticipo"),
            partial(withdraw_advance, advance=advance),
            effects=[effect % {"amount": formats.euros(advance.amount)}],
            bar=bar_to_withdrawing(advance),
        )


def _statement(policy: Declaration, case: CaseData, version: PlanVersion) -> Statement | None:
    """Of the lines that can be advanced. None if today's engine refuses the case."""
    try:
        answer = trial_of(case, version).answer
    except Refused:
        return None
    lines = as_json([line for line in answer.lines if not line.farm])
    shown = as_json(answer) | {"lines": lines, "net": str(by_parcel(answer))}
    return Statement(
        case=case, answer=shown, book=rulebook_of(version), heading=headings_of([policy.pk])[policy.pk]
    )


@panel(
    Declaration, "claims/panels/advances.html", "claims.view_advance", place=20, states=["in_force", "void"]
)
def advances(declaration: Declaration) -> dict[str, Any]:
    return {"advances": declaration.advances.defer("case"), "offers_advance": is_worth_offering(declaration)}
