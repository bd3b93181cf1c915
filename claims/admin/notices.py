"""The page that registers the notice of a loss."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.translation import gettext as _

from claims.forms.notices import NoticeForm, PolicySearchForm
from claims.models import Claim
from claims.notices.cover import cover_of_notice
from claims.notices.inspection_deadline import inspection_deadline
from claims.notices.moves import register_notice, similar_claims
from claims.notices.policy_search import find_policies
from common import formats
from common.admin.base import BaseAdmin, require
from common.admin.records import page_of
from common.forms import refusals_as_errors
from common.problems import Refused
from policies.models import Declaration
from tariffs.services.rulebooks import current_rulebook

_JUDGED = ("risk", "occurred_on", "notified_on")


class NoticePages(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [self.route("notice/", self.add_view, "notice"), *super().get_urls()]

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        require(request, "claims.add_claim")
        if "declaration" not in request.GET:
            return self._search_page(request)
        if not (key := request.GET["declaration"]).isdecimal() or len(key) > 18:
            raise Http404
        return self._notice_page(request, get_object_or_404(Declaration, pk=key))

    def _search_page(self, request: HttpRequest) -> HttpResponse:
        form = PolicySearchForm(request.GET if "q" in request.GET else None)
        page = page_of(request, find_policies(form.cleaned_data["q"])) if form.is_valid() else None
        if page and page.paginator.count == 1:
            return redirect(f"{self.url('notice')}?declaration={page[0].pk}")
        return self.page(request, "claims/notice_search.html", _("Comunicar siniestro"), form=form, page=page)

    def _notice_page(self, request: Any, declaration: Declaration) -> HttpResponse:
        form = NoticeForm(declaration, request.POST if request.method == "POST" else None)
        if form.is_valid() and "check" not in request.POST:
            with refusals_as_errors(form):
                claim = register_notice(declaration=declaration, by=request.user, **form.notice())
                self._report_registered(request, claim)
                return redirect(claim)
        outlook = _outlook(declaration, form.cleaned_data) if form.is_bound else {}
        crops, covers = current_rulebook(declaration.plan).names("crops"), outlook.get("covers", {})
        ticked = set(request.POST.getlist("parcels"))
        rows = [
            (parcel, crops.get(parcel.crop, parcel.crop), str(parcel.pk) in ticked, covers.get(parcel.number))
            for parcel in form.parcels
        ]
        context = {"declaration": declaration, "form": form, "rows": rows, **outlook}
        return self.page(request, "claims/notice.html", _("Comunicar siniestro"), **context)

    def _report_registered(self, request: HttpRequest, claim: Claim) -> None:
        messages.success(
            request, _("Comunicación registrada en el siniestro %(claim)s.") % {"claim": claim.reference}
        )
        for other in similar_claims(claim.declaration, claim.risk, claim.occurred_on).exclude(pk=claim.pk):
            message = _("Puede estar duplicado: el siniestro %(claim)s, del %(day)s, es del mismo riesgo.")
            messages.warning(
                request, message % {"claim": other.reference, "day": formats.day(other.occurred_on)}
            )


def _outlook(declaration: Declaration, typed: dict[str, Any]) -> dict[str, Any]:
    """What registering would mean, as soon as the risk and both dates are known."""
    if not all(name in typed for name in _JUDGED):
        return {}
    loss = {name: typed[name] for name in _JUDGED}
    claim = Claim(
        declaration=declaration,
        expected_harvest_on=typed.get("expected_harvest_on"),
        quantity_lost=typed["quantity_lost"],
        **loss,
    )
    outlook = {"unsaved": claim, "similar": similar_claims(declaration, claim.risk, claim.occurred_on)}
    try:
        return outlook | {
            "deadline": inspection_deadline(claim),
            "covers": cover_of_notice(declaration, **loss),
        }
    except Refused as refusal:
        return outlook | {"unjudged": refusal.problems}
