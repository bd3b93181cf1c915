"""Approving one settlement or many, and each manager's limit."""

import re
from typing import Any

from django.contrib import admin, messages
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from claims.forms.notices import ReasonForm
from claims.models import Advance, ApprovalLimit, Settlement
from claims.settlements.answers_to_doubts import send_back
from claims.settlements.approval import APPROVE, approval_limit, approve
from claims.settlements.backlog import in_doubt
from claims.settlements.bulk_approval import start_bulk_approval
from claims.settlements.documents import settlement_pdf
from common import formats
from common.admin.base import BaseAdmin, require
from common.admin.records import RecordAdmin
from common.forms import refusals_as_errors
from common.list_cells import quantity
from common.problems import Refused


class ApprovalPages(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:object_id>/approve/", self.approve_view, "approve"),
            self.route("<int:object_id>/send-back/", self.send_back_view, "send_back"),
            self.route("approve/", self.bulk_approve_view, "bulk_approve"),
            *super().get_urls(),
        ]

    def has_approve_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm(APPROVE)

    @method_decorator(require_POST)
    def approve_view(self, request: Any, object_id: int) -> HttpResponse:
        settlement = self.visible_object(request, object_id)
        try:
            settlement = approve(settlement=settlement, by=request.user)
        except Refused as refusal:
            self.report_refusal(request, refusal)
        else:
            settlement_pdf(settlement)
            messages.success(request, gettext("%(settlement)s aprobada.") % {"settlement": settlement})
        return redirect(settlement)

    def send_back_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, APPROVE)
        settlement = self.visible_object(request, object_id)
        form = ReasonForm(request.POST if request.method == "POST" else None)
        if form.is_valid():
            with refusals_as_errors(form):
                send_back(settlement=settlement, by=request.user, **form.cleaned_data)
                return redirect(settlement)
        title = gettext("Devolver el borrador")
        return self.page(request, "claims/doubts/answer.html", title, form=form, settlement=settlement)

    @admin.action(description=_("Aprobar las seleccionadas"), permissions=["approve"])
    def approve_selected(self, request: Any, settlements: QuerySet[Settlement]) -> HttpResponse:
        drafts = settlements.filter(state=Settlement.State.DRAFT)
        amounts = dict(drafts.exclude(in_doubt()).values_list("pk", "amount_due"))
        advances = Advance.objects.outstanding().annotate(draft=F("declaration__settlements"))
        deducted = [
            advance for advance in advances.defer("case").order_by("number") if advance.draft in amounts
        ]
        for advance in deducted:
            amounts[advance.draft] -= advance.amount
        doubtful = drafts.count() - len(amounts)
        return self.page(
            request,
            "claims/settlement_bulk_approval.html",
            gettext("Aprobar liquidaciones"),
            # One field, since a request may carry only a thousand.
            ids=" ".join(map(str, amounts)),
            count=len(amounts),
            deducted=deducted,
            doubtful=doubtful,
            left_out=settlements.count() - len(amounts) - doubtful,
            to_pay=sum(amount for amount in amounts.values() if amount > 0),
            to_recover=-sum(amount for amount in amounts.values() if amount < 0),
            limit=approval_limit(request.user),
        )

    @method_decorator(require_POST)
    def bulk_approve_view(self, request: Any) -> HttpResponse:
        ids = [int(pk) for pk in re.findall(r"\b[0-9]{1,18}\b", request.POST.get("ids", ""))]
        try:
            return redirect(start_bulk_approval(ids=ids, by=request.user))
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return redirect(self.url("changelist"))


@admin.register(ApprovalLimit)
class ApprovalLimitAdmin(RecordAdmin):
    """Only superusers write it, whatever a role is granted: nobody may raise their own limit."""

    fields = ["user", "amount"]
    list_display = ["user", "limit"]
    list_select_related = ["user"]
    empty_hint = _("Nadie tiene un límite propio: a todos se les aplica el de la instalación.")

    @admin.display(description=_("límite"), ordering="amount")
    def limit(self, record: ApprovalLimit) -> str:
        return quantity(record.amount, formats.EUROS)

    def has_add_permission(self, request: Any) -> bool:
        return request.user.is_superuser

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return request.user.is_superuser

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return request.user.is_superuser
