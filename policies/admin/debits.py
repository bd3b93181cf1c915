"""Batches of direct debits and their files."""

import re
from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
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
from policies.models import DebitBatch, Insurer
from policies.services.bank_files import batch_warnings, collection_day
from policies.services.debits import DEBIT, held_debits, make_debit_batch, ready_debits, seal_and_total
from policies.services.reversals import cancel_debit_batch, restore_debit_batch


@admin.register(DebitBatch)
class DebitBatchAdmin(BankBatchAdmin):
    list_display = ["reference", "collection_on", "amount", "badge", "made_by", "made_at"]
    empty_hint = _("Aún no hay remesas de adeudos. Emita pólizas domiciliadas y prepare la primera.")
    permission = DEBIT
    cancel, restore = staticmethod(cancel_debit_batch), staticmethod(restore_debit_batch)
    cancel_effect = _(
        "Sus recibos volverán a estar pendientes y las pólizas seguirán como están. "
        "Si anotó la devolución de alguno, se restablecerá lo que quedó sin efecto."
    )
    restore_effect = _(
        "Sus adeudos contarán como cobrados, salvo los que constaban como devueltos al anularla. "
        "Lo que se haya adeudado dos veces quedará pendiente de extorno."
    )

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        return [(gettext("Adeudos pendientes"), self.url("prepare"))]

    def summary_context(self, request: HttpRequest, record: DebitBatch) -> dict[str, Any]:
        debits = record.debits.select_related("charge__receipt__declaration__holder").order_by("pk")
        return super().summary_context(request, record) | {
            "page": page_of(request, debits.defer("charge__receipt__quote", "charge__receipt__particulars")),
            "may_download": request.user.has_perm(DEBIT),
        }

    def prepare_view(self, request: Any) -> HttpResponse:
        """The day is in the address, because it decides which debits are due."""
        posted, today = request.method == "POST", timezone.localdate()
        require(request, DEBIT if posted else "policies.view_debitbatch")
        form = CollectionDayForm({"collection_on": request.GET.get("collection_on", formats.day(today))})
        asked = form.cleaned_data["collection_on"] if form.is_valid() else today
        day, unticked = collection_day(asked), _unticked(request)
        warnings = batch_warnings(asked, day)
        if posted and form.is_valid():
            with refusals_as_errors(form):
                seal = request.POST.get("seal", "")
                batch = make_debit_batch(seal=seal, collection_on=asked, left_out=unticked, by=request.user)
                for warning in warnings:
                    messages.warning(request, warning)
                return redirect(batch)
        ready = ready_debits(asked)
        seal, total = seal_and_total(ready)
        return self.page(
            request,
            "policies/collection/prepare.html",
            gettext("Adeudos pendientes"),
            form=form,
            day=day,
            warnings=warnings,
            page=page_of(request, ready),
            unticked=unticked,
            seal=seal,
            total=total,
            held=held_debits(asked),
            insurer=Insurer.current(),
        )


def _unticked(request: HttpRequest) -> set[int]:
    """A browser sends only the ticked boxes, so the page also names those that it listed."""
    listed = re.findall(r"\b[0-9]{1,18}\b", request.POST.get("listed", ""))
    return {int(pk) for pk in listed if f"debit_{pk}" not in request.POST}
