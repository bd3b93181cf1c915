"""Actas sent as a phone sends them, which may end up kept."""

import json
from uuid import uuid4

from django.core.files.base import ContentFile

from claims.fieldwork.kept.reception import receive_acta
from tests.support.field import acta_data, assigned_claim, picture, seen_now, typed_pct
from tests.support.records import make_declaration, make_parcel

SOUND = {"crop_state": "acceptable"}


def signed(claim, parcels=None, *, notes=None, **data):
    """An acta signed now, over what is stored now, to be sent later."""
    data = acta_data(parcels, **data)
    acta = {"seen": seen_now(claim, data["kind"]), "data": data} | (notes or {})
    return {"claim": claim.pk, "submission": str(uuid4()), "acta": acta}


def after(*actas):
    return {"after": [acta["submission"] for acta in actas]}


def send(phone, acta, photos=()):
    body = {
        "submission": acta["submission"],
        "acta": ContentFile(json.dumps(acta["acta"]).encode(), "acta.json"),
        "signature": picture(),
        "photo.1": list(photos),
    }
    return phone.post(f"/field/claims/{acta['claim']}/send/", body)


def kept_acta(adjuster):
    """With a photo, on a policy of its own so that it holds up no other."""
    claim = assigned_claim(adjuster, make_parcel(make_declaration()))
    return receive_acta(
        claim=claim,
        by=claim.adjuster,
        submission=uuid4(),
        text=json.dumps(signed(claim, {"1": typed_pct("250")})["acta"]),
        signature=picture(),
        photos=[("1", picture())],
    )


def one_of_each(world, root):
    kept_acta(world.clients["adjuster"].user)
