"""Charges: recording their payment, their return or their lapse."""

from collections.abc import Callable, Iterable
from functools import partial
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
from common.admin.steps import ask_first
from common.forms import refusals_as_errors
from common.list_cells import quantity
from common.templatetags.pedrisco import state_badge
from policies.forms.collection import DebitReturnForm, OverdueForm, PaymentForm
from policies.models import Charge, Insurer
from policies.services.collection import RECORD, annul_overdue, record_payment, record_return, record_unpaid
from policies.services.reversals import undo_debit_return, undo_payment, undo_unpaid
from policies.services.step_effects import LAPSE_READS, lapse_effects, revival_effects, unpayment_effects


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
            self.route("<int:object_id>/undo-return/", self.undo_return_view, "undo_return"),
            self.route("<int:object_id>/undo-unpaid/", self.undo_unpaid_view, "undo_unpaid"),
            self.route("<int:object_id>/undo-payment/", self.undo_payment_view, "undo_payment"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: Charge) -> dict[str, Any]:
        return {"payment_form": PaymentForm(), "insurer": Insurer.current()}

    @method_decorator(require_POST)
    def pay_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, RECORD)
        charge, form = self.visible_object(request, object_id), PaymentForm(request.POST)
        if form.is_valid():
            with refusals_as_errors(form):
                record_payment(
                    receipt=charge.receipt, position=charge.position, by=request.user, **form.cleaned_data
                )
                messages.success(request, gettext("Anotado: %(charge)s.") % {"charge": charge})
                return redirect(charge.receipt.declaration)
        context = self.summary_context(request, charge) | {"payment_form": form}
        return self.page(request, "policies/charge_summary.html", str(charge), record=charge, **context)

    def return_view(self, request: Any, object_id: int) -> HttpResponse:
        title = gettext("Anotar devolución")
        return self._step(request, object_id, title, record_return, lapse_effects, form_class=DebitReturnForm)

    def unpaid_view(self, request: Any, object_id: int) -> HttpResponse:
        return self._step(request, object_id, gettext("Anotar impago"), record_unpaid, lapse_effects)

    def undo_return_view(self, request: Any, object_id: int) -> HttpResponse:
        title = gettext("Deshacer la devolución")
        return self._step(request, object_id, title, undo_debit_return, revival_effects)

    def undo_unpaid_view(self, request: Any, object_id: int) -> HttpResponse:
        return self._step(request, object_id, gettext("Deshacer el impago"), undo_unpaid, revival_effects)

    def undo_payment_view(self, request: Any, object_id: int) -> HttpResponse:
        return self._step(request, object_id, gettext("Deshacer el pago"), undo_payment, unpayment_effects)

    def _step(
        self,
        request: Any,
        object_id: int,
        title: str,
        service: Callable[..., None],
        effects_of: Callable[[Charge], Iterable[str]],
        **options: Any,
    ) -> HttpResponse:
        require(request, RECORD)
        charge = self.visible_object(request, object_id)
        step, effects = partial(service, charge=charge), list(effects_of(charge))
        return ask_first(self, request, charge, title, step, effects=effects, is_grave=True, **options)

    def overdue_view(self, request: Any) -> HttpResponse:
        require(request, "policies.view_charge")
        if posted := request.method == "POST":
            require(request, RECORD)
        form = OverdueForm(request.POST if posted else None)
        if form.is_valid():
            ids = [int(pk) for pk in request.POST.get("shown", "").split() if pk.isdecimal() and len(pk) < 10]
            count = annul_overdue(ids=ids, by=request.user)
            messages.success(request, gettext("Impagos anotados: %(count)d.") % {"count": count})
            return redirect(self.url("overdue"))
        charges = Charge.objects.select_related("receipt__declaration__holder")
        page = page_of(request, charges.overdue().prefetch_related(*LAPSE_READS))
        return self.page(
            request,
            "policies/collection/overdue.html",
            gettext("Impagados"),
            page=page,
            form=form,
            effects=[" ".join(lapse_effects(charge)) for charge in page],
            guaranteed=charges.filter(state=Charge.State.RETURNED, position__gt=1, receipt__state="due"),
            today=timezone.localdate(),
        )
