"""Actas as a program files them."""

import json
from uuid import uuid4

from django.test import Client

from tests.support.field import picture


def by_pct(pct, **more):
    return {"production": {"method": "pct", "pct": pct}, **more}


def acta_for(api, claim_id, parcel=None, kind="final", **changes):
    return {
        "claim": claim_id,
        "submission": str(uuid4()),
        "seen": api.get(f"claims/{claim_id}/visits/{kind}/").json().get("seen", {}),
        "kind": kind,
        "inspected_on": "2025-08-07",
        "outcome": "agreed",
        "signer_name": "Rosa Vidal",
        "parcels": {"1": parcel or by_pct(25)},
    } | changes


def send_acta(api, acta, headers=None, **files):
    parts = {"acta": json.dumps(acta), "signature": picture()} | files
    return Client(headers={"authorization": f"Bearer {api.secret}"} | (headers or {})).post(
        "/api/v1/inspections/", {name: part for name, part in parts.items() if part}
    )
