"""Actas as a phone sends them."""

from datetime import date
from io import BytesIO
from uuid import uuid4

from django.core.files.base import ContentFile
from PIL import Image

from claims.fieldwork.actas import file_inspection
from claims.fieldwork.visit import Kind, Visit
from claims.models import Claim


def picture(kind="PNG", size=(60, 40), blank=False):
    image, output = Image.new("RGB", size, "white"), BytesIO()
    if not blank:
        image.paste("darkgreen", (5, 5, size[0] // 2, size[1] // 2))
    image.save(output, kind)
    return ContentFile(output.getvalue(), f"picture.{kind.lower()}")


def assigned_claim(adjuster, *parcels, on=date(2025, 7, 5)):
    claim = Claim.objects.create(
        declaration=parcels[0].declaration, risk="hail", occurred_on=on, state="assigned", adjuster=adjuster
    )
    claim.parcels.set(parcels)
    return claim


def typed_pct(pct):
    return {"production.method": "pct", "production.pct": pct}


def seen_now(claim, kind="final"):
    return Visit(Claim.objects.get(pk=claim.pk), Kind(kind)).seen


def acta_data(parcels=None, **data):
    heading = {
        "kind": "final",
        "inspected_on": "20/07/2025",
        "outcome": "agreed",
        "signer_name": "Rosa Vidal",
    }
    return heading | {"parcels": {"1": typed_pct("25")} if parcels is None else parcels} | data


def file_acta(claim, parcels=None, *, arguments=None, **data):
    data = acta_data(parcels, **data)
    defaults = {
        "by": claim.adjuster,
        "submission": uuid4(),
        "seen": seen_now(claim, data["kind"]),
        "signature": picture(),
        "photos": [],
    }
    inspection = file_inspection(claim=claim, data=data, **defaults | (arguments or {}))
    claim.refresh_from_db()
    return inspection
