"""Batches of direct debits and their files."""

from typing import Any

from django.contrib import admin
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common import formats
from common.admin.bank_batches import BankBatchAdmin
from common.admin.base import require
from common.admin.records import page_of
from common.forms import refusals_as_errors
from policies.forms.collection import CollectionDayForm
from policies.models import Charge, DebitBatch, Insurer
from policies.services.debits import DEBIT, debits_due, make_debit_batch, ready_debits, seal_and_total


@admin.register(DebitBatch)
class DebitBatchAdmin(BankBatchAdmin):
    list_display = ["reference", "collection_on", "amount", "made_by", "made_at"]
    empty_hint = _("Aún no hay remesas de adeudos. Emita pólizas domiciliadas y prepare la primera.")

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        return [(gettext("Adeudos pendientes"), self.url("prepare"))]

    def summary_context(self, request: HttpRequest, record: DebitBatch) -> dict[str, Any]:
        charges = Charge.objects.filter(debit__batch=record).select_related("receipt__declaration__holder")
        return {
            "page": page_of(request, charges.order_by("receipt_id", "position")),
            "today": timezone.localdate(),
        }

    def prepare_view(self, request: Any) -> HttpResponse:
        """The day is in the address, because it decides which debits are due."""
        posted, today = request.method == "POST", timezone.localdate()
        require(request, DEBIT if posted else "policies.view_debitbatch")
        form = CollectionDayForm({"collection_on": request.GET.get("collection_on", formats.day(today))})
        day = form.cleaned_data["collection_on"] if form.is_valid() else today
        if posted and form.is_valid():
            with refusals_as_errors(form):
                seal = request.POST.get("seal", "")
                return redirect(make_debit_batch(seal=seal, collection_on=day, by=request.user))
        ready = ready_debits(day)
        seal, total = seal_and_total(ready)
        return self.page(
            request,
            "policies/collection/prepare.html",
            gettext("Adeudos pendientes"),
            form=form,
            day=day,
            today=today,
            page=page_of(request, ready),
            seal=seal,
            total=total,
            held=debits_due(day).filter(receipt__declaration__holder__iban=""),
            insurer=Insurer.current(),
        )

    def file_view(self, request: HttpRequest, object_id: int) -> FileResponse:
        require(request, DEBIT)
        batch = self.visible_object(request, object_id)
        return FileResponse(batch.file.open(), as_attachment=True, filename=f"{batch.reference}.xml")
