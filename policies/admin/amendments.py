from collections import Counter
from functools import partial
from typing import Any

from django.contrib import admin
from django.forms import Form
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common import formats
from common.admin.base import ReadOnlyAdmin, require
from common.admin.panels import panel
from common.admin.records import page_of
from common.admin.steps import ask_first
from common.forms import refusals_as_errors
from common.list_cells import quantity
from common.problems import Refused
from common.templatetags.pedrisco import state_badge
from policies.forms.amendments import AmendmentForm, NewParcelFormSet
from policies.forms.comarcas import ComarcaAnswers
from policies.models import Amendment, Declaration
from policies.services.amendment_lines import Request
from policies.services.amendment_review import AMEND, offers_of, review_amendment
from policies.services.amendments import request_amendment, withdraw_amendment
from policies.underwriting.adjustment import PHRASES
from policies.underwriting.amendments import Offer
from tariffs.rulebook.texts import plan_text


@admin.register(Amendment)
class AmendmentAdmin(ReadOnlyAdmin):
    list_display = ["declaration", "kind", "insurance", "received_on", "euros", "badge"]
    list_filter = ["state", "kind"]
    list_select_related = ["declaration"]
    search_fields = ["declaration__number", "declaration__holder__name"]
    empty_hint = _("Aún no hay modificaciones. Se piden desde la página de una póliza en vigor.")

    @admin.display(description=_("importe"), ordering="amount")
    def euros(self, amendment: Amendment) -> str:
        return quantity(amendment.amount, formats.EUROS)

    @admin.display(description=_("estado"), ordering="state")
    def badge(self, amendment: Amendment) -> str:
        return state_badge(amendment)

    def get_urls(self) -> list[Any]:
        return [
            self.route("ask/<int:declaration_id>/<kind>/<insurance>/", self.ask_view, "ask"),
            self.route("<int:object_id>/withdraw/", self.withdraw_view, "withdraw"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: Amendment) -> dict[str, Any]:
        return {
            "page": page_of(request, record.lines),
            "steps": [PHRASES.word(step) for step in record.steps],
            "moves": record.history.select_related("history_user").reverse(),
        }

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        return HttpResponseRedirect(f"{self.visible_object(request, object_id).get_absolute_url()}#history")

    def ask_view(self, request: Any, declaration_id: int, kind: str, insurance: str) -> HttpResponse:
        require(request, AMEND)
        declaration = get_object_or_404(Declaration, pk=declaration_id)
        offers = {(offer.kind.value, offer.insurance.value): offer for offer in offers_of(declaration)}
        if not (offer := offers.get((kind, insurance))):
            raise Http404
        deadlines, book = offer.deadlines(), offer.policy.facts.book
        data = request.POST if request.method == "POST" else None
        form = AmendmentForm(data, deadlines)
        shared = {"book": book, "comarcas": ComarcaAnswers()}
        additions = NewParcelFormSet(data, form_kwargs=shared) if offer.admits_new_parcels else None
        review = None
        if form.is_valid() and (additions is None or additions.is_valid()):
            new = [row.instance for row in additions or () if row.has_changed()]
            asked = Request(
                offer.kind, offer.insurance, form.cleaned_data["received_on"], form.quantities(), new
            )
            with refusals_as_errors(form):
                review = review_amendment(declaration=declaration, request=asked, by=request.user)
                # The button carries what was on screen, so an edited form is shown again before it counts.
                if request.POST.get("confirm") == review.digest:
                    amendment = request_amendment(declaration=declaration, request=asked, by=request.user)
                    return HttpResponseRedirect(amendment.get_absolute_url())
        crops = book.names("crops")
        return self.page(
            request,
            "policies/amendments/ask.html",
            f"{declaration} · {offer.kind.label}",
            declaration=declaration,
            offer=offer,
            grounds=dict.fromkeys(
                plan_text(row["grounds"]) for row, _day in deadlines.values() if row["grounds"]
            ),
            form=form,
            additions=additions,
            review=review,
            steps=[PHRASES.word(step) for step in review.steps] if review else [],
            rows=[
                (
                    parcel,
                    crops.get(parcel.facts["crop"]),
                    deadlines[parcel.number][1],
                    form[f"parcel_{parcel.number}"],
                )
                for parcel in offer.policy.parcels
                if parcel.number in deadlines
            ],
        )

    def withdraw_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, AMEND)
        amendment = self.visible_object(request, object_id)
        effects = [
            _("Su recibo quedará anulado, y las parcelas seguirán como están."),
            _("Para recuperarla, deshaga el impago en la página de su cobro."),
        ]
        step = partial(withdraw_amendment, amendment=amendment)
        return ask_first(
            self, request, amendment, _("Retirar la solicitud"), step, effects=effects, form_class=Form
        )


@panel(
    Declaration,
    "policies/amendments/panel.html",
    "policies.view_amendment",
    place=40,
    states=["in_force", "void"],
)
def amendments(declaration: Declaration) -> dict[str, Any]:
    made = list(declaration.amendments.defer("changes", "steps"))
    context = {"amendments": made, "waiting": any(one.state == Amendment.State.PENDING for one in made)}
    try:
        return context | {"offers": [_described(offer) for offer in offers_of(declaration)]}
    except Refused as refusal:
        return context | {"refusal": refusal}


def _described(offer: Offer) -> dict[str, Any]:
    deadlines = offer.deadlines()
    sources = (
        row
        for parcel in offer.policy.parcels
        if parcel.number in deadlines
        for terms in [deadlines[parcel.number][0]]
        for row in (terms, offer.deadline_source(terms, parcel))
    )
    by_day = Counter(day for _terms, day in deadlines.values())
    return {
        "offer": offer,
        "days": sorted(by_day.items()),
        "is_open": timezone.localdate() <= max(by_day),
        "sources": {(row.clause, row.basis): row for row in sources}.values(),
    }
