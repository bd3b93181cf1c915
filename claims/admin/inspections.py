"""Signed actas. Their files have no public address: each is served here, to those who may see its claim."""

import io
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _

from claims.fieldwork.access import actas_visible_to
from claims.fieldwork.documents import acta_context, acta_name, acta_pdf
from claims.fieldwork.photo_checks import checked_photos
from claims.models import Claim, Inspection, KeptActa, Photo
from common.admin.base import ReadOnlyAdmin
from common.admin.panels import panel
from common.templatetags.pedrisco import badge


def _outcome_badge(inspection: Inspection) -> str:
    tone = "ok" if inspection.outcome == Inspection.Outcome.AGREED else "warning"
    return badge(tone, inspection.get_outcome_display())


@panel(Claim, "claims/panels/inspections.html", "claims.view_inspection")
def inspections(claim: Claim) -> dict[str, Any]:
    signed = claim.inspections.select_related("author").defer("content")
    photos = Photo.objects.filter(inspection__claim=claim).exclude(taken_at=None, latitude=None)
    checked = checked_photos(
        photos.select_related("parcel", "inspection__claim", "kept_acta__claim").defer(
            "inspection__content", "kept_acta__text"
        )
    )
    return {
        "inspections": [(inspection, _outcome_badge(inspection)) for inspection in signed],
        "odd_photos": [(photo, it.text) for photo, remarks in checked for it in remarks if it.is_warning],
    }


class SignedActaAdmin(ReadOnlyAdmin):
    """What the pages of applied and of kept actas share."""

    list_select_related = ["claim__declaration__holder", "author"]
    search_fields = [f"claim__declaration__{field}" for field in ("number", "holder__name", "holder__nif")]
    search_help_text = _("Póliza, nombre o NIF")

    @admin.display(description=_("póliza"), ordering="claim__declaration__number")
    def policy(self, acta: Inspection | KeptActa) -> str:
        return acta.claim.declaration.number

    @admin.display(description=_("asegurado"), ordering="claim__declaration__holder__name")
    def holder(self, acta: Inspection | KeptActa) -> str:
        return acta.claim.declaration.holder.name

    def signature_view(self, request: HttpRequest, object_id: int) -> FileResponse:
        if not (signature := self.visible_object(request, object_id).signature):
            raise Http404
        return FileResponse(signature.open("rb"), content_type="image/png")

    def photo_view(self, request: HttpRequest, object_id: int, photo_id: int) -> FileResponse:
        photo = get_object_or_404(self.visible_object(request, object_id).photos, pk=photo_id)
        return FileResponse(photo.image.open("rb"), content_type="image/jpeg")


@admin.register(Inspection)
class InspectionAdmin(SignedActaAdmin):
    list_display = ["acta", "policy", "holder", "inspected_on", "author", "agreement"]
    list_filter = ["kind", "outcome"]
    empty_hint = _("Aún no hay actas. Llegan cuando el perito las firma en el campo.")

    @admin.display(description=_("acta"), ordering="claim")
    def acta(self, inspection: Inspection) -> str:
        return str(inspection)

    @admin.display(description=_("conformidad"), ordering="outcome")
    def agreement(self, inspection: Inspection) -> str:
        return _outcome_badge(inspection)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_view_permission(request, obj) or request.user.has_perm("claims.inspect_claim")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Inspection]:
        return super().get_queryset(request).filter(actas_visible_to(request.user)).defer("content")

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:object_id>/pdf/", self.pdf_view, "pdf"),
            self.route("<int:object_id>/signature/", self.signature_view, "signature"),
            self.route("<int:object_id>/photos/<int:photo_id>/", self.photo_view, "photo"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: Inspection) -> dict[str, Any]:
        context = acta_context(
            record,
            signature=self.url("signature", record.pk) if record.signature else "",
            photo_source=lambda photo: self.url("photo", record.pk, photo.pk),
            checks_photos=True,
        )
        later = record.claim.inspections.filter(kind=record.kind, version__gt=record.version)
        return context | {"outcome": _outcome_badge(record), "later": later.first()}

    def pdf_view(self, request: HttpRequest, object_id: int) -> FileResponse:
        inspection = self.visible_object(request, object_id)
        return FileResponse(
            io.BytesIO(acta_pdf(inspection)), as_attachment=True, filename=acta_name(inspection)
        )
