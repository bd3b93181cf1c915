"""Payment batches and their transfers."""

from functools import partial
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from claims.admin.pending_payments import PendingPaymentPages
from claims.forms.payments import ReturnForm
from claims.models import PaymentBatch, Transfer
from claims.models.payments import TRANSFER_WORKFLOW
from claims.payments.recoveries import RECOVER, WRITE_OFF, cancel_recovery
from claims.payments.returns import PAY, RETURN, cancel_batch, restore_batch, return_transfer, undo_return
from claims.payments.transfers import batch_file, may_download_file
from common import formats
from common.admin.base import ReadOnlyAdmin, require
from common.admin.records import page_of
from common.admin.steps import ask_first
from common.forms import refusals_as_errors
from common.list_cells import quantity
from common.templatetags.pedrisco import badge


@admin.register(PaymentBatch)
class PaymentBatchAdmin(PendingPaymentPages):
    list_display = ["reference", "execution_on", "amount", "badge", "made_by", "made_at"]
    empty_hint = _("Aún no hay remesas. Apruebe liquidaciones y prepare la primera.")
    permission = PAY
    cancel, restore = staticmethod(cancel_batch), staticmethod(restore_batch)
    cancel_effect = _("Sus transferencias quedarán anuladas, y lo que pagaban volverá a estar pendiente.")
    restore_effect = _(
        "Sus transferencias contarán como pagadas. Quien haya cobrado dos veces deberá un reintegro."
    )

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        label = gettext("Preparar remesa") if request.user.has_perm(PAY) else gettext("Pagos pendientes")
        return [(label, self.url("prepare"))]

    def summary_context(self, request: Any, record: PaymentBatch) -> dict[str, Any]:
        return super().summary_context(request, record) | {
            "page": page_of(request, record.transfers.select_related("declaration").order_by("pk")),
            "may_download": may_download_file(request.user),
        }

    def file_of(self, request: Any, batch: PaymentBatch) -> Any:
        return batch_file(batch=batch, by=request.user)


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
        return [
            self.route("<int:object_id>/return/", self.return_view, "return"),
            self.route("<int:object_id>/undo-return/", self.undo_return_view, "undo_return"),
            self.route("<int:object_id>/cancel/", self.cancel_view, "cancel"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: Transfer) -> dict[str, Any]:
        may_return, allowed = request.user.has_perm(RETURN), TRANSFER_WORKFLOW.available(record)
        may_cancel = request.user.has_perm(WRITE_OFF if record.is_write_off else RECOVER)
        return {
            "payments": record.payments.select_related("settlement").order_by("pk"),
            "form": ReturnForm() if record.batch_id and "return" in allowed and may_return else None,
            "may_undo_return": may_return and "undo_return" in allowed,
            "may_cancel": may_cancel and record.amount < 0 and "cancel" in allowed,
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

    def undo_return_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, RETURN)
        transfer = self.visible_object(request, object_id)
        effects = [gettext("La transferencia contará de nuevo como pagada.")]
        if transfer.declaration.transfers.settling().filter(pk__gt=transfer.pk, amount__gt=0).exists():
            effects.append(
                gettext("Después se ordenó otra. Lo que haya cobrado de más quedará por reintegrar.")
            )
        step = partial(undo_return, transfer=transfer)
        return ask_first(self, request, transfer, _("Deshacer la devolución"), step, effects=effects)

    def cancel_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, RECOVER)
        transfer = self.visible_object(request, object_id)
        effect = gettext("El asegurado volverá a deber %(amount)s.") % {
            "amount": formats.euros(-transfer.amount)
        }
        step = partial(cancel_recovery, transfer=transfer)
        return ask_first(self, request, transfer, _("Anular el reintegro"), step, effects=[effect])
