"""What can go wrong around a day in the field."""

from datetime import UTC, date, datetime
from decimal import Decimal
from io import BytesIO
from uuid import uuid4

import pytest
from PIL import Image
from PIL.ExifTags import GPS, IFD, Base
from playwright.sync_api import expect

from claims.models import Appraisal, Claim, Inspection, KeptActa, Photo
from office.roles import STAFF
from tests.support.field import acta_data, assigned_claim, picture, seen_now, typed_pct
from tests.support.handset import APPRAISAL
from tests.support.outlines import outlined, rectangle
from tests.support.records import DATA, make_parcel, user_with

pytestmark = pytest.mark.once

# The start of a HEIC file, which Chromium cannot decode.
HEIC = b"\0\0\0\x18ftypheic" + bytes(50_000)
STORE = """([user, record]) => new Promise((done) => {
  indexedDB.open(`field-${user}`).onsuccess = ({ target }) => {
    const transaction = target.result.transaction("drafts", "readwrite");
    transaction.objectStore("drafts").put(record);
    transaction.oncomplete = () => done();
  };
})"""


def upload(content):
    return {"name": "photo", "mimeType": "application/octet-stream", "buffer": content}


def dated_photo():
    exif, output = Image.Exif(), BytesIO()
    exif[IFD.Exif] = {Base.DateTimeOriginal: "2025:07:20 10:30:00", Base.OffsetTimeOriginal: "+02:00"}
    exif[IFD.GPSInfo] = {
        GPS.GPSLatitudeRef: "N",
        GPS.GPSLatitude: (41.0, 30.0, 0.0),
        GPS.GPSLongitudeRef: "W",
        GPS.GPSLongitude: (0.0, 15.0, 36.0),
    }
    Image.new("RGB", (60, 40), "green").save(output, "JPEG", exif=exif)
    return output.getvalue()


def test_the_day_outlives_a_session_and_a_reassignment_but_not_another_user(claim, phone, handset):
    handset.sign_in(phone.user)
    handset.prepare(visits=2)
    Claim.objects.update(adjuster=None)
    handset.context.clear_cookies()
    handset.open(claim, APPRAISAL)
    handset.sees("#signed-out", "ha caducado")

    handset.sign_in(phone.user)
    handset.tap("Otras visitas guardadas")
    handset.tap("Tasación definitiva")
    handset.sees("#overview", claim.reference)

    # A clerk lands in the office's pages, and so never passes through the worker.
    handset.context.clear_cookies()
    handset.sign_in(user_with(STAFF))
    handset.restart_offline()
    for address in ("/field/", f"/field/claims/{claim.pk}/final/"):
        handset.page.goto(address)
        handset.sees("h1", "Sin conexión")


def test_appraisals_of_one_parcel_follow_one_another_with_no_signal(claim, phone, handset):
    later = assigned_claim(phone.user, claim.parcels.get(), on=date(2025, 7, 10))
    handset.sign_in(phone.user)
    handset.prepare(visits=4)
    handset.signal(False)
    handset.file(claim, APPRAISAL, typed_pct("20") | {"expected_kg": "30.000"})
    handset.tap("Hacer una versión nueva")
    handset.tap("Parcela 1")
    expect(handset.field("production.pct")).to_have_value("20")
    handset.type({"production.pct": "10"})
    handset.review()
    handset.sign()

    # Of 30,000 kg the first hail took 3,000, so 21,000 left means another 20 %.
    handset.file(later, APPRAISAL, {"production.method": "final_kg", "production.final_kg": "21.000"})
    handset.sees("#signed .figure", "Producción: 20 %")
    handset.context.new_page().goto("/field/")
    handset.signal(True)
    handset.sees("#state", "Acta enviada")
    assert [(it.claim, it.version) for it in Inspection.objects.order_by("pk")] == [
        (claim, 1),
        (claim, 2),
        (later, 1),
    ]
    assert [it.damages.get().pct for it in (claim, later)] == [10, 20]
    assert Appraisal.objects.get().expected_kg == 30_000


def test_a_kept_acta_of_an_earlier_release_is_corrected_and_signed_again(claim, phone, handset):
    seen, address = seen_now(claim), f"/field/claims/{claim.pk}/final/"
    released = {
        "address": address,
        "title": "Tasación definitiva",
        "sendUrl": f"/field/claims/{claim.pk}/send/",
        "state": "refused",
        "revision": 7,
        "seen": seen["claim"],
        "heading": {"inspected_on": "20/07/2025", "signer_name": "Rosa Vidal"},
        "parts": {"parcels.1": {"seen": seen["parcels.1"], "start": {}, "edits": typed_pct("250")}},
        "photos": [],
        "problems": [],
        "submission": uuid4().hex,
        "signedAt": 1,
        "acta": {"seen": seen, "data": acta_data({"1": typed_pct("250")}, outcome="refused", signer_name="")},
    }
    handset.sign_in(phone.user)
    handset.page.wait_for_selector("[data-saved]:not(:empty)")
    handset.page.evaluate(STORE, [phone.user.pk, released])
    handset.open(claim, APPRAISAL)
    handset.sees("#state", "la retiene")
    handset.sees("#signed", "250")

    handset.tap("Corregir y firmar de nuevo")
    handset.tap("Parcela 1")
    handset.type({"production.pct": "25"})
    handset.sees("#office-result", "provisional")
    handset.review()
    handset.sees("#estimate", "4.500,00")
    handset.sign()
    handset.sees("#state", "Acta enviada")
    assert (KeptActa.objects.get().state, claim.damages.get().pct) == ("discarded", 25)


def test_photos_keep_their_own_time_and_place_and_a_heavy_acta_gets_through(claim, phone, handset):
    outlined(claim.parcels.get(), east=0)
    claim.parcels.add(*(make_parcel(claim.declaration) for _ in range(59)))
    centre = rectangle().centroid
    handset.context.grant_permissions(["geolocation"])
    handset.context.set_geolocation({"latitude": centre.y, "longitude": centre.x, "accuracy": 8})
    handset.sign_in(phone.user)
    handset.open(claim, APPRAISAL, "parcels.42")
    handset.type(typed_pct("0"))
    handset.tap("Siguiente")
    handset.sees("#part h1", "Parcela 43")
    handset.sees("#part [data-progress]", "1 de 60")
    handset.tap("Hecho")
    expect(handset.page.locator("[data-path='parcels.43']")).to_be_in_viewport()

    handset.page.locator("[data-path='parcels.1']").tap()
    handset.tap("Dónde está la parcela")
    handset.page.check("#locate")
    handset.sees("#whereabouts", "dentro de la parcela")
    assert handset.page.get_attribute("#directions", "href").startswith("geo:41.5004")
    handset.type(typed_pct("25"))
    handset.page.set_input_files("#photos input", [upload(it) for it in (dated_photo(), picture().read())])
    handset.sees("#photos figure:nth-child(2)", "Sin fecha · Sin posición")
    handset.page.set_input_files("#camera", upload(picture().read()))
    handset.sees("#photos figure:nth-child(3)", "Con posición")
    handset.page.set_input_files("#photos input", [upload(HEIC)] * 3)
    expect(handset.page.get_by_alt_text("HEIC")).to_have_count(3)
    handset.review()
    handset.mocked[f"/field/claims/{claim.pk}/send/"] = 413, {}
    handset.sign()
    handset.sees("#state", "demasiado grande")
    handset.mocked.clear()
    handset.tap("Enviar con menos fotos")
    handset.sees("#state", "Acta enviada")
    handset.sees("#state", "no viajan con el acta: 3")
    dated, undated, fresh = Photo.objects.order_by("pk")
    assert dated.taken_at == datetime(2025, 7, 20, 8, 30, tzinfo=UTC)
    assert (dated.latitude, dated.longitude) == (Decimal("41.5"), Decimal("-0.26"))
    assert (undated.taken_at, undated.latitude, fresh.accuracy) == (None, None, 8)


def test_blanks_and_a_different_percentage_are_pointed_out_before_signing(claim, phone, handset):
    Claim.objects.update(risk="frost", occurred_on=date(2025, 3, 20))
    other = {"guarantee": "production", "pct": "100/3", "figure": "Producción: 33,33 %", "steps": []}
    handset.mocked[f"/field/claims/{claim.pk}/check/"] = 200, {"results": {"parcels.1": {"damages": [other]}}}
    handset.sign_in(phone.user)
    handset.open(claim, APPRAISAL)
    expect(handset.field("policy.zone")).to_be_visible()
    handset.type(typed_pct("40"))
    handset.page.set_input_files("#photos input", DATA / "office-files/iphone.heic")
    handset.page.wait_for_selector("#photos figure")
    handset.sees("#office-result", "El teléfono da")
    handset.review()
    handset.sees("#differences", "y la oficina, «Producción: 33,33 %»")
    handset.sees("#unanswered", "Zona de helada")
    handset.sees("#sign", "sin esos datos")
    handset.sign()
    handset.sees("#state", "Acta enviada")
    assert Inspection.objects.get().content["parcels"][0]["damages"][0]["shown_pct"] == "40"
    assert Image.open(Photo.objects.get().image.path).format == "JPEG"
