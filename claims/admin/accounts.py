"""Accounts that await a second person, and those already confirmed."""

from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from claims.models import AccountConfirmation
from claims.payments.accounts import CONFIRM, Payee, awaiting_confirmation, confirm_account, unconfirmed
from common.admin.base import ReadOnlyAdmin, require
from common.admin.panels import panel
from common.admin.records import page_of
from common.problems import Refused
from policies.models import Beneficiary, Declaration, Holder


@admin.register(AccountConfirmation)
class AccountConfirmationAdmin(ReadOnlyAdmin):
    """Its list opens on what is still to do."""

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("holder/<int:object_id>/", self.holder_view, "holder"),
            self.route("beneficiary/<int:object_id>/", self.beneficiary_view, "beneficiary"),
            *super().get_urls(),
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        require(request, "claims.view_accountconfirmation")
        return self.page(
            request,
            "claims/payment_accounts.html",
            _("Cuentas por confirmar"),
            page=page_of(request, awaiting_confirmation()),
            confirmations=AccountConfirmation.objects.select_related("confirmed_by")[: self.list_per_page],
        )

    @method_decorator(require_POST)
    def holder_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        require(request, CONFIRM)
        return self._confirm(request, get_object_or_404(Holder, pk=object_id))

    @method_decorator(require_POST)
    def beneficiary_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        require(request, CONFIRM)
        return self._confirm(request, get_object_or_404(Beneficiary, pk=object_id))

    def _confirm(self, request: Any, payee: Payee) -> HttpResponse:
        try:
            confirm_account(payee=payee, iban=request.POST.get("iban", ""), by=request.user)
        except Refused as refusal:
            self.report_refusal(request, refusal)
        else:
            messages.success(request, _("Cuenta de %(name)s confirmada.") % {"name": payee.name})
        return redirect(self.url("changelist"))


@panel(Declaration, "claims/panels/beneficiary.html", "policies.view_beneficiary", place=80)
def beneficiary(declaration: Declaration) -> dict[str, Any]:
    named = Beneficiary.objects.filter(declaration=declaration).first()
    return {"beneficiary": named, "unconfirmed": unconfirmed([named or declaration.holder])}
