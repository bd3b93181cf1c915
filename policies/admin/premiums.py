"""A declaration's premium: its card, the comparison of covers, and its PDF."""

from io import BytesIO
from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.text import slugify
from django.utils.translation import gettext as _

from common.admin.base import BaseAdmin, require
from common.admin.panels import panel
from common.problems import Refused
from policies.models import Declaration
from policies.services.documents import declaration_pdf, premium_of
from policies.services.proposals import proposal_of
from policies.underwriting.costs import cover_costs
from tariffs.rulebook.tables import SPECS
from tariffs.rulebook.vocabulary import Option

VIEW_RECEIPTS = "policies.view_receipt"


@panel(Declaration, "policies/panels/premium.html", VIEW_RECEIPTS, place=30)
def premium_card(declaration: Declaration) -> dict[str, Any]:
    return premium_of(declaration)


class PremiumPages(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:object_id>/costs/", self.costs_view, "costs"),
            self.route("<int:object_id>/pdf/", self.pdf_view, "pdf"),
            *super().get_urls(),
        ]

    def costs_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        require(request, VIEW_RECEIPTS)
        declaration = self.visible_object(request, object_id)
        try:
            proposal = proposal_of(declaration)
            costs = list(cover_costs(proposal))
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return redirect(declaration)
        modules, choices = (proposal.facts.book.names(table) for table in ("modules", "choices"))
        rows = [
            {
                "cost": cost,
                "module": f"{cost.module} · {modules[cost.module]}",
                "choices": [(Option(name).label, choices[code]) for name, code in cost.options.items()],
                "is_chosen": (cost.module, cost.options) == (declaration.module, declaration.options),
            }
            for cost in costs
        ]
        tables = {table for cost in costs if cost.quote for table in cost.quote.unofficial}
        return self.page(
            request,
            "policies/declaration_costs.html",
            _("Comparar módulos"),
            record=declaration,
            rows=rows,
            unofficial=[SPECS[table].title for table in sorted(tables)],
        )

    def pdf_view(self, request: HttpRequest, object_id: int) -> HttpResponseBase:
        require(request, VIEW_RECEIPTS)
        declaration = self.visible_object(request, object_id)
        try:
            content = declaration_pdf(declaration)
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return redirect(declaration)
        return FileResponse(BytesIO(content), filename=f"declaracion-{slugify(declaration.number)}.pdf")
