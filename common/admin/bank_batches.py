from typing import Any

from django.contrib import admin
from django.http import FileResponse, HttpResponse
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _

from common import formats
from common.admin.base import ReadOnlyAdmin
from common.bank_batches import BankBatch
from common.list_cells import quantity


class BankBatchAdmin(ReadOnlyAdmin):
    """The list of batches, a page that prepares the next, and the file of each."""

    list_select_related = ["made_by"]

    @admin.display(description=_("número"), ordering="number")
    def reference(self, batch: BankBatch) -> str:
        return batch.reference

    @admin.display(description=_("importe"), ordering="total")
    def amount(self, batch: BankBatch) -> str:
        return quantity(batch.total, formats.EUROS)

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("prepare/", self.prepare_view, "prepare"),
            self.route("<int:object_id>/file/", self.file_view, "file"),
            *super().get_urls(),
        ]

    def prepare_view(self, request: Any) -> HttpResponse:
        raise NotImplementedError

    def file_view(self, request: Any, object_id: int) -> FileResponse:
        raise NotImplementedError
