"""Stored actas, for tests of what reads them."""

import io
from datetime import date
from uuid import uuid4

from django.core.files.base import ContentFile
from PIL import Image, ImageDraw

from claims.models import Inspection, Photo


def picture(kind, size, colour):
    image, content = Image.new("RGB", size, colour), io.BytesIO()
    ImageDraw.Draw(image).line([(20, 90), (90, 20), (120, 100), (280, 40)], "navy", 3)
    image.save(content, kind)
    return ContentFile(content.getvalue(), f"picture.{kind.lower()}")


def acta_content(claim, **changes):
    damage = {"guarantee": "production", "pct": "25", "result": {"pct": "25", "covered": True, "steps": []}}
    parcel = {
        "id": "1",
        "sigpac": "25:900:0:0:1:1:1",
        "crop": "peach",
        "crop_name": "Melocotón",
        "area_ha": "2",
        "insured_kg": "40000",
        "result": {"expected": "40000", "final": "30000"},
        "damages": [damage],
    }
    return {
        "insurer": {"name": "Mutua de Prueba", "nif": "", "address": "Lleida", "contact": ""},
        "holder": {"name": "Frutas de Prueba", "nif": "90000001X", "address": "Camí de l'Horta, 3"},
        "policy": {"number": claim.declaration.number, "plan": claim.declaration.plan.name, "module": "P"},
        "claim": {"reference": claim.reference, "risk": claim.risk, "occurred_on": str(claim.occurred_on)},
        "adjuster": "Marta Vidal",
        "parcels": [parcel],
        "installations": [],
    } | changes


def make_inspection(claim, author, photos=1, **fields):
    defaults = {
        "kind": "final",
        "version": 1,
        "inspected_on": date(2025, 7, 20),
        "content": acta_content(claim),
        "outcome": "agreed",
        "signature": picture("PNG", (300, 120), "white"),
    }
    inspection = Inspection.objects.create(
        claim=claim, author=author, submission=uuid4(), **defaults | fields
    )
    for _ in range(photos):
        image = picture("JPEG", (1600, 1200), "olivedrab")
        Photo.objects.create(inspection=inspection, parcel=claim.declaration.parcels.first(), image=image)
    return inspection
