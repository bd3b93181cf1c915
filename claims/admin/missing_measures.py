"""Noting the preventive measures that an inspection did not find."""

from typing import Any, cast

from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.translation import gettext as _

from claims.fieldwork.missing_measures import record_missing_measures
from claims.forms.missing_measures import MissingMeasuresForm
from common import formats
from common.admin.base import BaseAdmin, require
from common.admin.panels import panel
from common.forms import refusals_as_errors
from policies.models import Declaration

_EDIT = "claims.change_findings"


@panel(Declaration, "claims/panels/measures.html", _EDIT)
def measures_card(declaration: Declaration) -> dict[str, Any]:
    applies = declaration.state == Declaration.State.IN_FORCE and declaration.receipts.exists()
    return {"protected": applies and sum(map(bool, declaration.parcels.values_list("measures", flat=True)))}


class MissingMeasuresPage(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        page = self.route("measures/<int:declaration_id>/", self.measures_view, "measures")
        return [page, *super().get_urls()]

    def measures_view(self, request: HttpRequest, declaration_id: int) -> HttpResponse:
        require(request, _EDIT)
        declaration = get_object_or_404(Declaration, pk=declaration_id)
        form = MissingMeasuresForm(
            request.POST if request.method == "POST" else None, declaration=declaration
        )
        if form.is_valid():
            with refusals_as_errors(form):
                findings = record_missing_measures(
                    declaration=declaration, missing=form.missing(), by=cast(User, request.user)
                )
                message = _("Regla de equidad anotada: prima neta de %(paid)s, y correspondían %(due)s.")
                paid, due = formats.euros(findings.premium_paid), formats.euros(findings.premium_due)
                self.message_user(request, message % {"paid": paid, "due": due})
                return redirect(declaration)
        title = _("Medidas preventivas que faltan")
        return self.page(request, "claims/missing_measures.html", title, declaration=declaration, form=form)
