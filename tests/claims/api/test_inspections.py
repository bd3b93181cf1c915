import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.base import ContentFile
from django.test import Client

from claims.api.notation import parts_as_typed
from claims.fieldwork.entries import read_parts
from claims.fieldwork.visit import Kind, Visit
from claims.models import Appraisal, Damage, Inspection
from tests.support.api import faults
from tests.support.api_actas import acta_for, by_pct, send_acta
from tests.support.field import assigned_claim, picture
from tests.support.records import make_declaration, make_parcel, revise_damage


@pytest.mark.parametrize("language", ["es", "en"])
@pytest.mark.parametrize("written", ["12.500", 12.5, "12.5"])
def test_a_dot_is_always_the_decimal_mark_and_dates_are_iso(adjuster, claim, written, language):
    parcel = by_pct(written, expected_kg=written, harvested_on="2025-08-01", remarks="12.500")
    filed = send_acta(adjuster, acta_for(adjuster, claim.pk, parcel), {"accept-language": language}).json()
    appraisal = Appraisal.objects.get()
    assert Damage.objects.get().pct == appraisal.expected_kg == Decimal("12.5")
    assert (appraisal.harvested_on, filed["inspected_on"]) == (date(2025, 8, 1), "2025-08-07")
    assert filed["content"]["parcels"][0]["remarks"] == "12.500"


def test_each_bunch_of_a_list_keeps_its_decimals(adjuster):
    declaration = make_declaration("grape-2022", options={}, cover_from=date(2025, 1, 25))
    claim = assigned_claim(adjuster.user, make_parcel(declaration, crop="table_grape"))
    visit = adjuster.get(f"claims/{claim.pk}/visits/final/").json()
    inputs = {item["name"]: item for item in visit["forms"][visit["parts"][0]["form"]]}
    assert inputs["production.measure.bunches"]["type"] == "numbers"
    measure = {"phase": next(iter(inputs["production.measure.phase"]["choices"])), "bunches": ["12.500", 30]}
    typed = parts_as_typed(
        Visit(claim, Kind.FINAL),
        {"parcels": {"1": {"production": {"method": "bunches", "measure": measure}}}},
    )
    read = read_parts(Visit(claim, Kind.FINAL), typed)
    assert read["parcels.1"]["production"]["measure"]["bunches"] == ["12.5", "30"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("expected_kg", "12,5"),
        ("expected_kg", "1.234.567"),
        ("expected_kg", "40.001"),
        ("expected_kg", True),
        ("expected_kg", -1),
        ("harvested_on", "01/08/2025"),
        ("harvested_on", "2025-02-30"),
        ("samples_missing", "no"),
        ("remarks", 5),
        ("colour", "red"),
        ("production.pct", 30),
        ("plantation.pct", 30),
        ("production.final_kg", 30000),
    ],
)
def test_a_value_that_could_be_misread_or_dropped_is_refused(adjuster, claim, name, value):
    response = send_acta(adjuster, acta_for(adjuster, claim.pk, by_pct(25) | {name: value}))
    assert faults(response) == (422, {f"parcels.1.{name}"})
    assert not Damage.objects.exists()


def test_an_acta_is_stored_once_with_its_signature_photos_and_pdf(adjuster, claim):
    acta = acta_for(adjuster, claim.pk, photo_parcels=[2, 1])
    first, again = (send_acta(adjuster, acta, photos=[picture(), picture("JPEG")]) for _ in range(2))
    assert (first.status_code, again.status_code, Inspection.objects.count()) == (201, 200, 1)
    assert claim.declaration.settlements.get().net == 4500
    path, photos = f"inspections/{first.json()['id']}/", first.json()["photos"]
    assert [photo["parcel"] for photo in photos] == [2, 1]
    starts = {"pdf": b"%PDF", "signature": b"\x89PNG", f"photos/{photos[0]['id']}": b"\xff\xd8"}
    for part, start in starts.items():
        assert adjuster.get(f"{path}{part}/").getvalue().startswith(start)


def test_an_idempotency_key_replays_an_acta_sent_as_a_file(adjuster, claim):
    content = json.dumps(acta_for(adjuster, claim.pk)).encode()
    client = Client(headers={"authorization": f"Bearer {adjuster.secret}", "idempotency-key": "one"})
    first, again = (
        client.post(
            "/api/v1/inspections/", {"acta": ContentFile(content, "acta.json"), "signature": picture()}
        )
        for _ in range(2)
    )
    assert (again.status_code, again["Idempotent-Replayed"], again.json()) == (201, "true", first.json())


def test_an_incomplete_filing_names_what_it_lacks(adjuster, claim):
    acta = acta_for(adjuster, claim.pk)
    assert faults(send_acta(adjuster, acta, signature=None)) == (422, {"signature"})
    assert faults(send_acta(adjuster, acta, photos=[picture()])) == (400, {"photo_parcels"})
    assert faults(send_acta(adjuster, acta | {"inspected_on": "07/08/2025"})) == (400, {"inspected_on"})
    assert faults(send_acta(adjuster, acta | {"parcels": {"9": by_pct(5)}})) == (422, {"parcels.9"})
    assert [send_acta(adjuster, other).status_code for other in ([], None)] == [400, 400]
    refused = send_acta(adjuster, acta | {"outcome": "refused"}, signature=None).json()
    assert adjuster.get(f"inspections/{refused['id']}/signature/").status_code == 404


def test_a_visit_gives_values_that_can_be_sent_back_until_the_office_changes_them(adjuster, claim):
    parcel = by_pct("22.125", expected_kg=40000, sigpac_wrong=True, harvested_on="2025-08-01")
    send_acta(adjuster, acta_for(adjuster, claim.pk, parcel))
    values = adjuster.get(f"claims/{claim.pk}/visits/final/").json()["parts"][0]["values"]
    assert send_acta(adjuster, acta_for(adjuster, claim.pk, values)).json()["version"] == 2
    second, first = (inspection.content["parcels"] for inspection in Inspection.objects.all())
    assert first == second
    acta = acta_for(adjuster, claim.pk, values)
    revise_damage(claim.declaration, 30)
    assert faults(send_acta(adjuster, acta)) == (409, {"parcels.1"})


def test_an_immediate_inspection_leaves_the_claim_inspected(adjuster, claim):
    acta = acta_for(adjuster, claim.pk, {"crop_state": "acceptable", "estimated_pct": "20.5"}, "immediate")
    assert send_acta(adjuster, acta).json()["content"]["parcels"][0]["estimated_pct"] == "20.5"
    assert adjuster.get(f"claims/{claim.pk}/").json()["state"] == "inspected"
