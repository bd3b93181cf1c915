"""The page that issues a declaration, and the card of its payment."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext as _

from common.admin.base import BaseAdmin, require
from common.admin.panels import panel
from common.forms import refusals_as_errors
from common.problems import Refused
from policies.admin.steps import guided_steps
from policies.forms.collection import IssueForm
from policies.models import Charge, Declaration, PaymentTerms
from policies.services.collection import ISSUE
from policies.services.issue import issue_declaration, preview_issue
from policies.underwriting.payment_wording import PAYMENT_PHRASES
from policies.underwriting.premium_wording import worded_quote


class DeclarationIssuing(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/issue/", self.issue_view, "issue"), *super().get_urls()]

    def issue_view(self, request: Any, object_id: int) -> HttpResponse:
        require(request, ISSUE)
        declaration = self.visible_object(request, object_id)
        try:
            preview = preview_issue(declaration=declaration, by=request.user)
        except Refused as refusal:
            self.report_refusal(request, refusal)
            return redirect(declaration)
        form = IssueForm(request.POST if request.method == "POST" else None, facts=preview.proposal.facts)
        if form.is_valid():
            with refusals_as_errors(form):
                receipt = issue_declaration(declaration=declaration, by=request.user, **form.terms())
                messages.success(
                    request, _("Póliza emitida, con el recibo %(number)s.") % {"number": receipt.reference}
                )
                return redirect(declaration)
        title = _("Emitir la póliza %(number)s") % {"number": declaration.number}
        return self.page(
            request,
            "policies/collection/issue.html",
            title,
            record=declaration,
            preview=preview,
            steps=guided_steps("issue", preview.proposal.facts.book, declaration),
            form=form,
        )


@panel(
    Declaration,
    "policies/collection/card.html",
    "policies.view_charge",
    place=10,
    states=["issued", "in_force", "void"],
)
def payment(declaration: Declaration) -> dict[str, Any]:
    terms = PaymentTerms.objects.filter(declaration=declaration).first()
    charges = Charge.objects.filter(receipt__declaration=declaration).select_related("receipt")
    listed = list(charges.defer("receipt__quote", "receipt__particulars").order_by("receipt_id", "position"))
    return {
        "terms": terms,
        "steps": [PAYMENT_PHRASES.word(step) for step in terms.steps] if terms else [],
        "charges": listed,
        "unofficial": worded_quote(listed[0].receipt.quote)["unofficial"] if listed else [],
        "collected": sum(charge.amount for charge in listed if charge.state == Charge.State.PAID),
        "events": declaration.collection_events.select_related("by"),
        "today": timezone.localdate(),
    }
