"""The card that explains a declaration's standing, and its button."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from common import formats
from common.admin.base import BaseAdmin
from common.admin.panels import panel
from common.problems import Refused
from policies.models import Declaration
from policies.services.standing import apply_standing, differences, standing_of, uncollected_years
from policies.underwriting.standing.wording import PHRASEBOOK
from tariffs.rulebook.steps import as_json


class StandingPages(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        view = require_POST(self.standing_view)
        return [self.route("<int:object_id>/standing/", view, "standing"), *super().get_urls()]

    def standing_view(self, request: Any, object_id: int) -> HttpResponse:
        declaration = self.visible_object(request, object_id)
        try:
            standing = apply_standing(declaration=declaration, by=request.user)
        except Refused as refusal:
            self.report_refusal(request, refusal)
        else:
            self._report_undecided(request, standing.undecided)
            if standing.figures:
                self.message_user(request, _("Se ha aplicado el histórico del asegurado."))
        return redirect(declaration)

    def _report_undecided(self, request: HttpRequest, undecided: dict[str, str]) -> None:
        for name, reason in undecided.items():
            self.message_user(request, f"{_label(name)}: {reason}", messages.WARNING)


@panel(Declaration, "policies/panels/standing.html", "policies.view_holderseason", place=70)
def standing_card(declaration: Declaration) -> dict[str, Any]:
    standing = standing_of(declaration)
    return {
        "sections": [
            (_label(name), [PHRASEBOOK.word(step) for step in as_json(steps)])
            for name, steps in standing.steps.items()
            if steps
        ],
        "undecided": [(_label(name), reason) for name, reason in standing.undecided.items()],
        "differences": [
            (_label(name), _shown(name, getattr(declaration, name)), _shown(name, value))
            for name, value in differences(declaration, standing).items()
        ],
        "uncollected": [] if standing.steps or standing.undecided else uncollected_years(declaration),
    }


def _label(name: str) -> str:
    field: Any = Declaration._meta.get_field(name)
    return str(capfirst(field.verbose_name)).removesuffix(" (%)")


def _shown(name: str, value: Any) -> str:
    if name == "bonus_pct":
        return formats.percent(value)
    if name == "high_loss_type" and value:
        return _("tipo %(type)d") % {"type": value}
    return _("sí") if value else _("no")
