"""The yields card of a declaration, and the pages and buttons that it leads to."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from common.admin.base import BaseAdmin, require
from common.admin.panels import panel
from common.admin.records import page_of
from common.forms import refusals_as_errors
from common.problems import Refused
from policies.forms.yields import ReviewOutcomeForm, ReviewRequestForm
from policies.models import Declaration
from policies.services.yield_report import yield_report
from policies.services.yield_reviews import request_review, resolve_review
from policies.services.yields import CHANGE, adjust_yields, apply_parcel_history

_ROWS_ON_CARD = 10


@panel(
    Declaration,
    "policies/yields/card.html",
    "policies.view_insuredparcel",
    place=60,
    states=["draft", "issued", "in_force"],
)
def yields_card(declaration: Declaration) -> dict[str, Any]:
    try:
        rows = yield_report(declaration)
    except Refused as refusal:
        return {"refusal": refusal}
    return {
        "rows": rows[:_ROWS_ON_CARD],
        "has_more": len(rows) > _ROWS_ON_CARD,
        "has_excess": any(row.is_exceeded for row in rows),
        "has_limits": any(row.limit or row.was_cut for row in rows),
        "reviews": declaration.yield_reviews.select_related("parcel"),
    }


class DeclarationYields(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        base = "<int:object_id>/yields/"
        return [
            self.route(base, self.yields_view, "yields"),
            self.route(f"{base}adjust/", require_POST(self.adjust_yields_view), "adjust_yields"),
            self.route(f"{base}history/", require_POST(self.parcel_history_view), "apply_parcel_history"),
            self.route(f"{base}reviews/", self.request_review_view, "request_review"),
            self.route(f"{base}reviews/<int:review_id>/", self.resolve_review_view, "resolve_review"),
            *super().get_urls(),
        ]

    def yields_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        require(request, "policies.view_insuredparcel")
        declaration = self.visible_object(request, object_id)
        try:
            page = page_of(request, yield_report(declaration))
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return redirect(declaration)
        title = _("Rendimientos de %(policy)s") % {"policy": declaration}
        return self.page(request, "policies/yields/list.html", title, record=declaration, page=page)

    def adjust_yields_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        return self._change_parcels(request, object_id, adjust_yields, _("Parcelas ajustadas: %(count)d."))

    def parcel_history_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        done = _("Histórico aplicado. Parcelas que cambian: %(count)d.")
        return self._change_parcels(request, object_id, apply_parcel_history, done)

    def _change_parcels(
        self, request: HttpRequest, object_id: int, service: Callable[..., list[int]], done: str
    ) -> HttpResponse:
        declaration = self.visible_object(request, object_id)
        try:
            changed = service(declaration=declaration, by=request.user)
        except Refused as refusal:
            self.report_refusal(request, refusal)
        else:
            self.message_user(request, done % {"count": len(changed)}, messages.SUCCESS)
        return redirect(declaration)

    def request_review_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        declaration = self.visible_object(request, object_id)
        service = partial(request_review, declaration=declaration)
        title = _("Solicitud de revisión de rendimiento")
        return self._review_page(request, declaration, ReviewRequestForm, service, title)

    def resolve_review_view(self, request: HttpRequest, object_id: int, review_id: int) -> HttpResponse:
        declaration = self.visible_object(request, object_id)
        review = get_object_or_404(declaration.yield_reviews, pk=review_id)
        service = partial(resolve_review, review=review)
        return self._review_page(request, declaration, ReviewOutcomeForm, service, str(review))

    def _review_page(
        self,
        request: HttpRequest,
        declaration: Declaration,
        form_class: type[forms.Form],
        service: Callable[..., Any],
        title: str,
    ) -> HttpResponse:
        require(request, CHANGE)
        form = form_class(request.POST if request.method == "POST" else None)
        if form.is_valid():
            with refusals_as_errors(form):
                service(by=request.user, **form.cleaned_data)
                self.message_user(request, _("Revisión registrada."), messages.SUCCESS)
                return redirect(declaration)
        return self.page(request, "policies/yields/review.html", title, record=declaration, form=form)
