"""What an acta records besides its damages: what was shown, the policy's blanks, and its photos."""

import json
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse
from PIL import Image
from PIL.ExifTags import IFD

from claims.doubts.register import open_doubts
from claims.doubts.wording import fact_in_words
from claims.fieldwork.phone.screens import visit_context
from claims.fieldwork.photo_checks import checked_photos
from claims.fieldwork.visit import Kind, Visit
from claims.models import Appraisal, Damage, Inspection, Photo
from common.problems import Refused
from office.roles import STAFF
from tests.support.api import Api
from tests.support.api_actas import acta_for, send_acta
from tests.support.field import assigned_claim, file_acta, picture, typed_pct
from tests.support.kept_actas import SOUND, after, send, signed
from tests.support.outlines import outlined
from tests.support.records import DATA, make_declaration, make_parcel

KILOS = {"expected_kg": "30.000"}
FINAL = {"production.method": "final_kg", "production.final_kg": "30.000"}


def net_of(claim):
    return claim.declaration.settlements.get(is_live=True).net


def acta_page(client):
    return client.get(reverse("admin:claims_inspection_summary", args=[Inspection.objects.first().pk])).text


@pytest.mark.parametrize("stored", [None, 38000])
def test_an_appraisal_after_an_inspection_pays_the_same_online_and_offline(claim, phone, stored):
    offline = assigned_claim(phone.user, make_parcel(make_declaration()))
    for each in (claim, offline) if stored else ():
        Appraisal.objects.create(parcel=each.parcels.get(), expected_kg=stored)
    file_acta(claim, {"1": SOUND | KILOS}, kind="immediate")
    start = visit_context(Visit(claim, Kind.FINAL))["data"]["parts"]["parcels.1"]["start"]
    file_acta(claim, {"1": start | typed_pct("25")})
    first = signed(offline, {"1": SOUND | KILOS}, kind="immediate")
    second = signed(offline, {"1": KILOS | typed_pct("25")}, notes=after(first))
    send(phone, first), send(phone, second)
    assert (net_of(claim), net_of(offline)) == (3375, 3375)


def test_leaving_out_the_inspections_kilos_is_a_doubt_until_they_are_entered(claim):
    file_acta(claim, {"1": SOUND | KILOS}, kind="immediate")
    file_acta(claim)
    [doubt] = open_doubts(claim.declaration_id)
    assert (doubt.code, doubt.at_stake) == ("differs_from_acta", 4500 - 3375)
    assert "30.000" in fact_in_words(doubt.facts[0]).text
    Appraisal.objects.update(expected_kg=30000)
    assert not open_doubts(claim.declaration_id)


@pytest.mark.parametrize(
    ("shown", "stakes", "words"),
    [("25", [], "25\xa0%"), ("30", [900], "Al firmar se mostró el 30\xa0%"), (None, [], "no consta que se")],
)
def test_the_acta_prints_what_was_shown_and_a_difference_is_a_doubt(claim, phone, shown, stakes, words):
    send(phone, signed(claim, {"1": FINAL}, notes={"shown": shown and {"parcels.1": {"production": shown}}}))
    doubts = open_doubts(claim.declaration_id)
    assert ([doubt.at_stake for doubt in doubts], net_of(claim)) == (stakes, 4500)
    assert all("30\xa0%" in fact_in_words(doubt.facts[0]).text for doubt in doubts)
    assert words in acta_page(phone)


def test_a_visit_names_the_blanks_that_its_loss_makes_matter(claim, phone):
    def needed(claim):
        visit = Visit(claim, Kind.FINAL)
        return visit.needed(visit.parts["parcels.1"])

    assert needed(claim) == []
    early = assigned_claim(
        phone.user, make_parcel(make_declaration(), sigpac="25:900:0:0:1:1"), on=date(2025, 3, 1)
    )
    assert {"stages.bud", "policy.recinto"} <= set(needed(early))


def test_a_fact_of_the_policy_fills_a_blank_and_never_overwrites(phone):
    parcel = make_parcel(make_declaration(), sigpac="25:900:0:0:1:1", age_years=9)
    claim = assigned_claim(phone.user, parcel)
    with pytest.raises(Refused, match="ya tiene este dato"):
        file_acta(claim, {"1": typed_pct("25") | {"policy.age_years": "3"}})
    file_acta(claim, {"1": typed_pct("25") | {"policy.recinto": "4", "policy.variety_group": "2"}})
    parcel.refresh_from_db()
    assert (parcel.sigpac, parcel.variety_group, parcel.age_years) == ("25:900:0:0:1:1:4", 2, 9)
    assert parcel.history.first().history_user == phone.user
    assert "Grupo varietal: 2 · Recinto: 4" in acta_page(phone)


def test_checking_gives_provisional_euros_and_stores_nothing(claim, phone):
    acta = signed(claim, {"1": typed_pct("25") | KILOS | {"policy.age_years": "8"}})["acta"]
    del acta["data"]["outcome"], acta["data"]["signer_name"]
    body = {"acta": ContentFile(json.dumps(acta).encode(), "acta.json")}
    total, line, *_ = (
        phone.post(f"/field/claims/{claim.pk}/check/", body).json()["estimate"]["text"].split("\n")
    )
    assert "provisional" in total
    assert all("3.375,00" in words for words in (total, line))
    assert (Damage.history.count(), claim.parcels.get().age_years) == (0, None)


def test_a_photo_keeps_the_time_and_place_that_are_stripped_from_it(claim, phone):
    exif, content = Image.Exif(), BytesIO()
    exif[IFD.GPSInfo] = {1: "N", 2: (41, 30, 36), 3: "W", 4: (0, 15, 0), 31: 4.5}
    exif[IFD.Exif] = {36867: "2025:07:20 12:00:00", 36881: "+02:00"}
    Image.new("RGB", (9, 9)).save(content, "JPEG", exif=exif)
    stated = [{"latitude": 91, "longitude": 0.5}, {"latitude": 41.1234567, "longitude": 0.1}]
    uploads = [ContentFile(content.getvalue(), "a.jpg") for _ in stated]
    send(phone, signed(claim, notes={"photos": {"parcels.1": stated}}), uploads)
    first, second = Photo.objects.all()
    assert (first.latitude, first.longitude, first.accuracy) == (Decimal("41.51"), Decimal("-0.25"), 4.5)
    assert (second.latitude, str(second.taken_at)) == (Decimal("41.123457"), "2025-07-20 10:00:00+00:00")
    assert not Image.open(first.image).getexif()


def test_the_office_sees_a_photo_taken_far_away_or_before_the_loss(claim, phone, signed_in):
    outlined(claim.parcels.get(), east=0)
    south = {"latitude": 41.4955, "longitude": 0.501}  # 0.0045° of 111,064 m is 500 m
    stated = [south | {"accuracy": 10}, south | {"accuracy": 450}, {"taken_at": "2025-07-01T10:00:00Z"}]
    send(phone, signed(claim, notes={"photos": {"parcels.1": stated}}), [picture() for _ in stated])
    warnings = [[it.is_warning for it in remarks] for _photo, remarks in checked_photos(Photo.objects.all())]
    assert warnings == [[True, False], [False, False], [False, True]]
    office = signed_in(STAFF)
    for page in (acta_page(office), office.get(claim.get_absolute_url()).text):
        assert "lejos de su parcela: a 500 m, y se admiten 100 m" in page
        assert "antes del siniestro" in page


def test_the_api_takes_a_heic_photo_with_its_place(claim, phone):
    def sent(**details):
        heic = ContentFile((DATA / "office-files/iphone.heic").read_bytes(), "iphone.heic")
        return send_acta(
            api, acta_for(api, claim.pk, photo_parcels=[1], photo_details=[details]), photos=heic
        )

    api = Api(phone.user)
    assert sent(latitude=91, longitude=0).status_code == 400
    [photo] = sent(latitude=41.5, longitude="0.5", taken_at="2025-08-07T10:00:00Z").json()["photos"]
    assert (photo["latitude"], photo["longitude"]) == ("41.500000", "0.500000")
    assert Image.open(Photo.objects.get().image).format == "JPEG"
