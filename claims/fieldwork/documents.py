"""The acta that the grower is handed."""

import base64
import io
from collections.abc import Callable
from typing import Any

from django.db.models.fields.files import FieldFile
from django.utils.text import get_valid_filename
from PIL import Image

from claims.fieldwork.photo_checks import checked_photos
from claims.fieldwork.wording import worded_acta
from claims.models import Inspection, Photo
from claims.models.disputes import STEPS
from common.kept_pdf import kept_pdf
from common.languages import speaking
from common.pdf import render_pdf
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.vocabulary import Deadline
from tariffs.services.rulebooks import rulebook_of

THUMBNAIL_PIXELS = (640, 640)


def acta_pdf(inspection: Inspection) -> bytes:
    """Made once, and the same file for good. The caller checks who may read it."""
    with speaking(inspection.content["holder"].get("language")):
        return kept_pdf(inspection, acta_name(inspection), lambda: _render(inspection))


def acta_name(inspection: Inspection) -> str:
    reference = inspection.content["claim"]["reference"]
    kind = {
        Inspection.Kind.IMMEDIATE: "inspeccion",
        Inspection.Kind.FINAL: "tasacion",
        Inspection.Kind.CONTRADICTORY: "contradictoria",
    }[Inspection.Kind(inspection.kind)]
    return get_valid_filename(f"acta-{reference}-{kind}-v{inspection.version}.pdf")


def acta_context(
    inspection: Inspection,
    *,
    signature: str,
    photo_source: Callable[[Photo], str],
    checks_photos: bool = False,
) -> dict[str, Any]:
    """For `claims/acta/body.html`. A page links to its images; a PDF holds them."""
    photos = inspection.photos.select_related("parcel", "kept_acta")
    remarked = checked_photos(photos) if checks_photos else [(photo, []) for photo in photos]
    return {
        "inspection": inspection,
        "acta": worded_acta(inspection.content),
        "days": _days_to_object(inspection),
        "signature": signature,
        "photos": [
            (photo_source(photo), photo.parcel and photo.parcel.number, remarks)
            for photo, remarks in remarked
        ],
    }


def _days_to_object(inspection: Inspection) -> dict[str, int]:
    """From the tables in force when the acta arrived, which never change either."""
    claim = inspection.claim
    versions = claim.declaration.plan.versions.filter(published_at__lte=inspection.received_at)
    situation = Situation(
        rulebook_of(versions.latest("number")), risk=claim.risk, module=inspection.content["policy"]["module"]
    )
    deadlines = (Deadline.SILENCE, *(step.deadline for step in STEPS.values() if step.deadline))
    return {deadline.value: situation.find("deadlines", deadline=deadline)["days"] for deadline in deadlines}


def _thumbnail(image: FieldFile) -> bytes:
    small = io.BytesIO()
    with image.open("rb") as stored, Image.open(stored) as picture:
        picture.thumbnail(THUMBNAIL_PIXELS)
        picture.convert("RGB").save(small, "JPEG", quality=75)
    return small.getvalue()


def _render(inspection: Inspection) -> bytes:
    signature = ""
    if inspection.signature:
        with inspection.signature.open("rb") as stored:
            signature = _data_uri("image/png", stored.read())
    context = acta_context(
        inspection,
        signature=signature,
        photo_source=lambda photo: _data_uri("image/jpeg", _thumbnail(photo.image)),
    )
    return render_pdf("claims/acta/pdf.html", context, stylesheets=("pedrisco/acta.css",))


def _data_uri(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
