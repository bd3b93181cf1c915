from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

from django.contrib import admin
from django.core.files import File
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common import formats
from common.admin.base import ReadOnlyAdmin, require
from common.admin.steps import ask_first
from common.bank_batches import BATCH_WORKFLOW, BankBatch
from common.list_cells import quantity
from common.problems import Refused
from common.templatetags.pedrisco import state_badge


class BankBatchAdmin(ReadOnlyAdmin):
    """The list of batches, a page that prepares the next, and each one's file and way back."""

    list_select_related = ["made_by"]
    list_filter = ["state"]
    permission: ClassVar[str]
    """To order, cancel and restore them."""
    cancel: ClassVar[Callable[..., Any]]
    restore: ClassVar[Callable[..., Any]]
    cancel_effect: ClassVar[StrOrPromise]
    restore_effect: ClassVar[StrOrPromise]

    @admin.display(description=_("número"), ordering="number")
    def reference(self, batch: BankBatch) -> str:
        return batch.reference

    @admin.display(description=_("importe"), ordering="total")
    def amount(self, batch: BankBatch) -> str:
        return quantity(batch.total, formats.EUROS)

    @admin.display(description=_("estado"), ordering="state")
    def badge(self, batch: BankBatch) -> str:
        return state_badge(batch)

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("prepare/", self.prepare_view, "prepare"),
            self.route("<int:object_id>/file/", self.file_view, "file"),
            self.route("<int:object_id>/cancel/", self.cancel_view, "cancel"),
            self.route("<int:object_id>/restore/", self.restore_view, "restore"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: Any) -> dict[str, Any]:
        moves = BATCH_WORKFLOW.available(record) if request.user.has_perm(self.permission) else set()
        return {f"{move}_url": self.url(move, record.pk) for move in moves & {"cancel", "restore"}}

    def prepare_view(self, request: Any) -> HttpResponse:
        raise NotImplementedError

    def file_of(self, request: Any, batch: Any) -> File:
        require(request, self.permission)
        return batch.file_to_send()

    def file_view(self, request: Any, object_id: int) -> HttpResponseBase:
        batch = self.visible_object(request, object_id)
        try:
            return FileResponse(
                self.file_of(request, batch), as_attachment=True, filename=f"{batch.reference}.xml"
            )
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return redirect(batch)

    def cancel_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, self.permission)
        batch = self.visible_object(request, object_id)
        effects = [
            _("Anúlela solo si su fichero no se envió al banco, o si el banco lo rechazó entero."),
            self.cancel_effect,
            _("Su fichero dejará de ofrecerse. Borre las copias que haya descargado."),
        ]
        step = partial(self.cancel, batch=batch)
        return ask_first(self, request, batch, _("Anular la remesa"), step, effects=effects, is_grave=True)

    def restore_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, self.permission)
        batch = self.visible_object(request, object_id)
        effects = [_("Hágalo solo si el banco ha ejecutado su fichero."), self.restore_effect]
        step = partial(self.restore, batch=batch)
        return ask_first(self, request, batch, _("Dar por enviada"), step, effects=effects, is_grave=True)
