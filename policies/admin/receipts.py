from io import BytesIO
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _

from common import formats
from common.admin.base import ReadOnlyAdmin
from common.list_cells import quantity
from common.templatetags.pedrisco import badge, state_badge
from policies.models import Receipt
from policies.services.documents import receipt_pdf
from policies.underwriting.premium_wording import worded_quote
from tariffs.rulebook.vocabulary import Basis


@admin.register(Receipt)
class ReceiptAdmin(ReadOnlyAdmin):
    list_display = [
        "shown_number",
        "declaration",
        "holder",
        "kind",
        "issued_on",
        "euros",
        "basis",
        "shown_state",
    ]
    list_filter = ["state", "kind", "declaration__plan"]
    list_select_related = ["declaration__holder"]
    search_fields = ["declaration__number", "declaration__holder__name", "declaration__holder__nif"]
    search_help_text = _("Por número de póliza, asegurado o NIF.")
    empty_hint = _("Aún no hay recibos. Se crean al emitir una póliza.")

    @admin.display(description=_("recibo"), ordering="number")
    def shown_number(self, receipt: Receipt) -> str:
        return receipt.reference

    @admin.display(description=_("asegurado"), ordering="declaration__holder__name")
    def holder(self, receipt: Receipt) -> str:
        return receipt.declaration.holder.name

    @admin.display(description=_("importe"), ordering="amount")
    def euros(self, receipt: Receipt) -> str:
        return quantity(receipt.amount, formats.EUROS)

    @admin.display(description=_("cálculo"))
    def basis(self, receipt: Receipt) -> str:
        return badge(Basis.ILLUSTRATIVE, Basis.ILLUSTRATIVE.label) if receipt.unofficial else ""

    @admin.display(description=_("estado"), ordering="state")
    def shown_state(self, receipt: Receipt) -> str:
        return state_badge(receipt)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Receipt]:
        return super().get_queryset(request).defer("quote", "particulars")

    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/pdf/", self.pdf_view, "pdf"), *super().get_urls()]

    def summary_context(self, request: HttpRequest, record: Receipt) -> dict[str, Any]:
        return {"receipt": record, "quote": worded_quote(record.quote)}

    def pdf_view(self, request: HttpRequest, object_id: int) -> FileResponse:
        receipt = self.visible_object(request, object_id)
        return FileResponse(BytesIO(receipt_pdf(receipt)), filename=f"{receipt.reference}.pdf")
