"""Charges: recording their payment, their return or their lapse."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, reverse
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from common import formats
from common.admin.base import ReadOnlyAdmin, require
from common.admin.records import page_of
from common.forms import refusals_as_errors
from common.list_cells import quantity
from common.templatetags.pedrisco import state_badge
from policies.forms.collection import PaymentForm, ReasonForm
from policies.models import Charge, Insurer
from policies.services.collection import RECORD, annul_overdue, record_payment, record_return, record_unpaid


@admin.register(Charge)
class ChargeAdmin(ReadOnlyAdmin):
    list_display = ["name", "policy", "signed_amount", "method", "due_on", "last_payment_on", "badge"]
    list_filter = ["state", "method"]
    list_select_related = ["receipt__declaration"]
    search_fields = [
        "receipt__declaration__number",
        "receipt__declaration__holder__nif",
        "debit__end_to_end_id",
    ]
    search_help_text = _("Por póliza, NIF o referencia bancaria.")
    empty_hint = _("Los cobros aparecen aquí al emitir una póliza.")

    @admin.display(description=_("recibo"), ordering="receipt__number")
    def name(self, charge: Charge) -> str:
        return str(charge)

    @admin.display(description=_("póliza"), ordering="receipt__declaration__number")
    def policy(self, charge: Charge) -> str:
        return charge.receipt.declaration.number

    @admin.display(description=_("importe"), ordering="amount")
    def signed_amount(self, charge: Charge) -> str:
        return quantity(charge.amount, formats.EUROS)

    @admin.display(description=_("estado"), ordering="state")
    def badge(self, charge: Charge) -> str:
        return state_badge(charge)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Charge]:
        charges = super().get_queryset(request).select_related("receipt__declaration")
        return charges.defer("receipt__quote", "receipt__particulars")

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        return [
            (gettext("Impagados"), self.url("overdue")),
            (gettext("Adeudos pendientes"), reverse("admin:policies_debitbatch_prepare")),
        ]

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("overdue/", self.overdue_view, "overdue"),
            self.route("<int:object_id>/pay/", self.pay_view, "pay"),
            self.route("<int:object_id>/return/", self.return_view, "return"),
            self.route("<int:object_id>/unpaid/", self.unpaid_view, "unpaid"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: Charge) -> dict[str, Any]:
        return {"payment_form": PaymentForm(), "reason_form": ReasonForm(), "insurer": Insurer.current()}

    @method_decorator(require_POST)
    def pay_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, RECORD)
        charge, form = self.visible_object(request, object_id), PaymentForm(request.POST)
        if form.is_valid():
            with refusals_as_errors(form):
                record_payment(
                    receipt=charge.receipt, position=charge.position, by=request.user, **form.cleaned_data
                )
                return self._recorded(request, charge)
        return self._refused(request, charge, payment_form=form)

    def return_view(self, request: Any, object_id: int) -> HttpResponse:
        return self._with_reason(request, object_id, record_return)

    def unpaid_view(self, request: Any, object_id: int) -> HttpResponse:
        return self._with_reason(request, object_id, record_unpaid)

    @method_decorator(require_POST)
    def _with_reason(self, request: Any, object_id: int, service: Callable[..., None]) -> HttpResponse:
        require(request, RECORD)
        charge, form = self.visible_object(request, object_id), ReasonForm(request.POST)
        if form.is_valid():
            with refusals_as_errors(form):
                service(charge=charge, by=request.user, **form.cleaned_data)
                return self._recorded(request, charge)
        return self._refused(request, charge, reason_form=form)

    def _recorded(self, request: HttpRequest, charge: Charge) -> HttpResponse:
        messages.success(request, gettext("Anotado: %(charge)s.") % {"charge": charge})
        return redirect(charge.receipt.declaration)

    def _refused(self, request: HttpRequest, charge: Charge, **form: Any) -> HttpResponse:
        context = self.summary_context(request, charge) | form
        return self.page(request, "policies/charge_summary.html", str(charge), record=charge, **context)

    def overdue_view(self, request: Any) -> HttpResponse:
        require(request, "policies.view_charge")
        if request.method == "POST":
            ids = [int(pk) for pk in request.POST.get("shown", "").split() if pk.isdecimal() and len(pk) < 10]
            count = annul_overdue(ids=ids, by=request.user)
            messages.success(request, gettext("Impagos anotados: %(count)d.") % {"count": count})
            return redirect(self.url("overdue"))
        charges = Charge.objects.select_related("receipt__declaration__holder")
        return self.page(
            request,
            "policies/collection/overdue.html",
            gettext("Impagados"),
            page=page_of(request, charges.overdue()),
            guaranteed=charges.filter(state=Charge.State.RETURNED, position__gt=1, receipt__state="due"),
            today=timezone.localdate(),
        )
