"""Payment batches and their transfers."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.contrib import admin, messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from claims.forms.payments import BatchForm, ReturnForm
from claims.models import PaymentBatch, Transfer
from claims.models.payments import TRANSFER_WORKFLOW
from claims.payments.balances import Balance, balances, netted
from claims.payments.pending import PendingPayment, pending_payments, summed_up
from claims.payments.transfers import (
    PAY,
    RECOVER,
    RETURN,
    batch_file,
    make_batch,
    may_download_file,
    record_recovery,
    return_transfer,
)
from common import formats
from common.admin.bank_batches import BankBatchAdmin
from common.admin.base import ReadOnlyAdmin, require
from common.admin.records import page_of
from common.forms import refusals_as_errors
from common.list_cells import quantity
from common.problems import Refused
from common.templatetags.pedrisco import badge
from policies.models import Declaration, Insurer


def _section_of(payment: PendingPayment) -> str:
    if payment.is_held:
        return "held"
    if payment.amount > 0:
        return "owed"
    return "recoveries" if payment.amount else "offsets"


def _in_full(payments: Iterable[PendingPayment], trust_revisions: bool) -> dict[str, list[Balance]]:
    """By section. Their holds are worked out only where the glance found any."""
    sections = {payment.declaration_id: _section_of(payment) for payment in payments}
    held = [pk for pk, section in sections.items() if section == "held"]
    shown = (*netted(sections.keys() - held), *balances(held, trust_revisions=trust_revisions))
    found = {balance.declaration.pk: balance for balance in shown}
    listed = defaultdict(list)
    for pk, section in sections.items():
        if pk in found:
            listed[section].append(found[pk])
    return dict(listed)


@admin.register(PaymentBatch)
class PaymentBatchAdmin(BankBatchAdmin):
    list_display = ["reference", "execution_on", "amount", "made_by", "made_at"]
    empty_hint = _("Aún no hay remesas. Apruebe liquidaciones y prepare la primera.")

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        label = gettext("Preparar remesa") if request.user.has_perm(PAY) else gettext("Pagos pendientes")
        return [(label, self.url("prepare"))]

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("recover/<int:declaration_id>/", self.recover_view, "recover"),
            *super().get_urls(),
        ]

    def summary_context(self, request: Any, record: PaymentBatch) -> dict[str, Any]:
        return {
            "page": page_of(request, record.transfers.select_related("declaration").order_by("pk")),
            "may_download": may_download_file(request.user),
        }

    def prepare_view(self, request: Any) -> HttpResponse:
        posted = request.method == "POST"
        require(request, PAY if posted else "claims.view_paymentbatch")
        form = BatchForm(request.POST if posted else None, initial={"execution_on": timezone.localdate()})
        if form.is_valid():
            with refusals_as_errors(form):
                if batch := make_batch(**form.cleaned_data, by=request.user):
                    return redirect(batch)
                messages.success(request, gettext("Cerradas por compensación, sin ninguna transferencia."))
                return redirect(self.url("prepare"))
        # After a refusal every case is rebuilt, so that the page shows whatever held the batch back.
        pending = summed_up(balances()) if posted else pending_payments()
        ready = [payment for payment in pending if payment.goes_in_a_batch]
        sections: dict[str, list[PendingPayment]] = {"held": [], "recoveries": [], "offsets": [], "owed": []}
        for payment in pending:
            sections[_section_of(payment)].append(payment)
        page = page_of(request, [payment for section in sections.values() for payment in section])
        return self.page(
            request,
            "claims/payment_prepare.html",
            gettext("Pagos pendientes"),
            form=form,
            shown=" ".join(f"{payment.declaration_id}:{payment.seal}" for payment in ready),
            total=sum(payment.amount for payment in ready),
            counts={name: len(section) for name, section in sections.items()},
            page=page,
            listed=_in_full(page, trust_revisions=not posted),
            insurer=Insurer.current(),
            today=timezone.localdate(),
        )

    @method_decorator(require_POST)
    def recover_view(self, request: Any, declaration_id: int) -> HttpResponse:
        require(request, RECOVER)
        declaration, seal = get_object_or_404(Declaration, pk=declaration_id), request.POST.get("seal", "")
        try:
            return redirect(record_recovery(declaration=declaration, seal=seal, by=request.user))
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return redirect(self.url("prepare"))

    def file_view(self, request: Any, object_id: int) -> FileResponse:
        batch = self.visible_object(request, object_id)
        return FileResponse(
            batch_file(batch=batch, by=request.user), as_attachment=True, filename=f"{batch.reference}.xml"
        )


@admin.register(Transfer)
class TransferAdmin(ReadOnlyAdmin):
    list_display = ["declaration", "payee_name", "signed_amount", "outcome", "batch", "made_at"]
    list_filter = ["state"]
    list_select_related = ["declaration", "batch"]
    search_fields = ["declaration__number", "payee_name", "iban", "end_to_end_id"]
    search_help_text = _("Póliza, titular, IBAN o referencia bancaria")
    empty_hint = _("Las transferencias aparecen aquí al generar una remesa.")

    @admin.display(description=_("importe"), ordering="amount")
    def signed_amount(self, transfer: Transfer) -> str:
        return quantity(transfer.amount, formats.EUROS)

    @admin.display(description=_("estado"), ordering="state")
    def outcome(self, transfer: Transfer) -> str:
        return badge(transfer.state, transfer.outcome)

    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/return/", self.return_view, "return"), *super().get_urls()]

    def summary_context(self, request: HttpRequest, record: Transfer) -> dict[str, Any]:
        returnable = record.batch_id and TRANSFER_WORKFLOW.allows(record, "return")
        return {
            "payments": record.payments.select_related("settlement").order_by("pk"),
            "form": ReturnForm() if returnable and request.user.has_perm(RETURN) else None,
        }

    @method_decorator(require_POST)
    def return_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, RETURN)
        transfer, form = self.visible_object(request, object_id), ReturnForm(request.POST)
        if form.is_valid():
            with refusals_as_errors(form):
                return redirect(return_transfer(transfer=transfer, **form.cleaned_data, by=request.user))
        context = self.summary_context(request, transfer) | {"form": form, "record": transfer}
        return self.page(request, "claims/transfer_summary.html", str(transfer), **context)
