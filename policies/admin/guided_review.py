"""The guided declaration's review: every objection, each with the way to put it right."""

from typing import cast

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, reverse
from django.utils.translation import gettext as _

from common.admin.base import BaseAdmin
from common.problems import Refused
from policies.admin.guided_entry import GRID_ROWS
from policies.admin.steps import guided_steps, step_url
from policies.models import Declaration
from policies.services.objections import objections_of
from policies.services.renewals import seedling_notices
from policies.services.yields import adjust_yields
from policies.underwriting.proposal import Objection
from tariffs.rulebook.vocabulary import Option
from tariffs.services.rulebooks import current_rulebook


class DeclarationReview(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/review/", self.review_view, "review"), *super().get_urls()]

    def review_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        declaration = self.visible_object(request, object_id)
        if not declaration.is_draft:
            return redirect(declaration)
        if request.method == "POST":
            self._adjust(request, declaration)
            return redirect(request.path)
        objections = objections_of(declaration) + seedling_notices(declaration)
        objections.sort(key=lambda found: (not found.blocks, found.parcel or 0))
        corrections = _Corrections(declaration)
        may_edit = self.has_change_permission(request, declaration)
        return self.page(
            request,
            "policies/guided/review.html",
            _("Revisión"),
            record=declaration,
            steps=guided_steps("review", current_rulebook(declaration.plan), declaration) if may_edit else [],
            objections=[(found, corrections.url(found) if may_edit else "") for found in objections],
            blocking=sum(found.blocks for found in objections),
            may_adjust=may_edit and any(found.field == "insured_kg" for found in objections),
            adjusted=declaration.parcels.exclude(requested_kg=None),
        )

    def _adjust(self, request: HttpRequest, declaration: Declaration) -> None:
        try:
            adjust_yields(declaration=declaration, by=cast(User, request.user))
        except Refused as refusal:
            self.report_refusal(request, refusal)
        else:
            messages.success(request, _("Producciones ajustadas a sus rendimientos máximos."))


class _Corrections:
    """The page and the field where an objection is corrected."""

    def __init__(self, declaration: Declaration) -> None:
        self.declaration = declaration
        self.parcels = dict(declaration.parcels.values_list("number", "pk"))
        self.places = {number: place for place, number in enumerate(self.parcels)}

    def url(self, objection: Objection) -> str:
        field, parcel = objection.field, self.parcels.get(objection.parcel or 0)
        if field == "measures":
            page = self.places.get(objection.parcel or 0, 0) // GRID_ROWS + 1
            return f"{step_url('measures', self.declaration)}?page={page}#r{parcel}"
        if field.startswith("installations"):
            return step_url("installations", self.declaration)
        if parcel:
            return f"{reverse('admin:policies_insuredparcel_change', args=[parcel])}?review#id_{field}"
        if field in set(Option):
            field = f"options_{field}"
        elif (field and field != "options" and not hasattr(Declaration, field)) or field == "parcels":
            return step_url("parcels", self.declaration)
        return f"{step_url('change', self.declaration)}?review#id_{field}"
