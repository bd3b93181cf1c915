import hashlib
import io
from uuid import uuid4

import pytest
from django.urls import reverse
from pypdf import PdfReader

from claims.fieldwork.actas import file_inspection
from claims.fieldwork.documents import acta_pdf
from claims.fieldwork.visit import Visit
from claims.models import Inspection
from office.roles import ADJUSTER, AUDITOR
from tests.support.actas import acta_content, make_inspection
from tests.support.records import hailed_declaration, user_with

GROUPS = [["A", 120, "0"], ["B", 80, "10"], ["C", 40, "50"]]
COUNTED = {
    "guarantee": "production",
    "measure": {"groups": {"A": 120, "B": 80, "C": 40}},
    "affected_area_ha": "1.5",
    "deduction": "1200.5",
    "result": {
        "pct": "35/3",
        "covered": False,
        "steps": [
            {
                "rule": "fruit_groups",
                "clause": "Anexo VII.1",
                "basis": "printed",
                "inputs": {"fruits": 240, "groups": GROUPS},
                "result": "35/3",
            }
        ],
    },
}
NET = {
    "id": "1-1",
    "kind": "hail_net",
    "kind_name": "Malla antigranizo",
    "capital": "9000",
    "replacement_value": "12000",
    "structural": True,
    "other_cost": "2500",
}


@pytest.fixture
def claim(office):
    return hailed_declaration().claims.get()


def full_content(claim):
    content = acta_content(
        claim,
        installations=[NET],
        findings={"uninsured_producing_ha": "0.75", "uninsured_installations": {"Espaldera": "800"}},
        remarks="<b>Granizo</b> de 2 cm",
    )
    counted = {"id": "2", "damages": [COUNTED], "stages": {"thinning": "2025-05-10"}, "samples_missing": True}
    work = {"kind": "thinning", "due_on": "2025-05-01", "cost": "300"}
    content["parcels"].append(content["parcels"][0] | counted | {"work": work})
    return content


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())


def test_the_acta_states_everything_that_was_signed(claim):
    inspection = make_inspection(
        claim,
        user_with(ADJUSTER),
        content=full_content(claim),
        outcome="disagreed",
        reasons="Cayó más fruta",
        version=2,
    )
    pdf = acta_pdf(inspection)
    for words in (
        *("Acta de tasación", "versión 2", "Frutas de Prueba", "Marta Vidal", "05/07/2025", "20/07/2025"),
        *(
            "30.000 kg",
            "A 120, B 80, C 40",
            "11,6667 %",
            "No cubierto",
            "1.200,50 €",
            "10/05/2025",
            "No se hizo",
        ),
        *("Malla antigranizo", "2.500,00 €", "0,75 ha", "800,00 €", "<b>Granizo</b>"),
        *("No está conforme", "Cayó más fruta", "8 días", "10 días", "15 días"),
    ):
        assert words in text_of(pdf)
    images = {image.image.size for page in PdfReader(io.BytesIO(pdf)).pages for image in page.images}
    assert images == {(300, 120), (640, 480)}


def test_a_refused_immediate_inspection_gives_its_estimates_and_the_hours_to_object(claim):
    parcel = {
        "id": "1",
        "sigpac": "",
        "crop_name": "Pera",
        "area_ha": "2",
        "crop_state": "deficient",
        "estimated_pct": "0",
        "max_loss_pct": "40",
    }
    content = acta_content(claim, parcels=[parcel])
    inspection = make_inspection(
        claim, user_with(ADJUSTER), kind="immediate", content=content, outcome="refused", signature=""
    )
    text = text_of(acta_pdf(inspection))
    for words in (
        "Acta de inspección inmediata",
        "Deficiente",
        "Daño estimado 0 %",
        "40 %",
        "Sin firma",
        "48 horas",
    ):
        assert words in text


def test_the_first_pdf_is_kept_even_if_another_was_being_made(claim):
    inspection = make_inspection(claim, user_with(ADJUSTER), photos=0)
    rival = Inspection.objects.get()
    rival.content["adjuster"] = "Otra persona"
    first = acta_pdf(inspection)
    assert acta_pdf(rival) == first
    assert Inspection.objects.get().pdf_digest == hashlib.sha256(first).hexdigest()


def test_the_office_reaches_an_acta_and_its_images_from_the_claim(claim, signed_in):
    inspection, client = make_inspection(claim, user_with(ADJUSTER)), signed_in(AUDITOR)
    url = reverse("admin:claims_inspection_summary", args=[inspection.pk])
    assert url in client.get(claim.get_absolute_url()).text
    assert url in client.get(reverse("admin:claims_inspection_changelist")).text
    page = client.get(url).text
    for path, media_type in (
        ("signature/", "image/png"),
        (f"photos/{inspection.photos.get().pk}/", "image/jpeg"),
    ):
        assert url + path in page
        assert client.get(url + path)["Content-Type"] == media_type


def test_a_photo_is_not_served_through_another_acta(claim, signed_in):
    client = signed_in(ADJUSTER)
    claim.adjuster = client.user
    claim.save()
    own = make_inspection(claim, client.user)
    other = make_inspection(hailed_declaration().claims.get(), user_with(ADJUSTER))
    for photo, status in ((own.photos.get(), 200), (other.photos.get(), 404)):
        assert (
            client.get(reverse("admin:claims_inspection_photo", args=[own.pk, photo.pk])).status_code
            == status
        )


def test_an_acta_filed_from_the_field_prints_its_counts_and_minimum_sample(claim):
    claim.adjuster = user_with(ADJUSTER)
    claim.save()
    claim.parcels.set(claim.declaration.parcels.all())
    parcel = {
        "production.method": "groups",
        "production.measure.groups.A": "120",
        "production.measure.groups.B": "120",
        "plantation.method": "trees",
        "plantation.trees.dead": "3",
        "stages.thinning": "10/05/2025",
    }
    data = {"kind": "final", "inspected_on": "20/07/2025", "outcome": "refused", "parcels": {"1": parcel}}
    seen = Visit(claim, Inspection.Kind.FINAL).seen
    inspection = file_inspection(
        claim=claim, by=claim.adjuster, submission=uuid4(), seen=seen, data=data, signature=None, photos=[]
    )
    text = text_of(acta_pdf(inspection))
    # Half of the fruit lost 10 %.
    for words in ("A 120, B 120", " 5 %", "Muertos: 3", "320 frutos de 3 árboles", "10/05/2025"):
        assert words in text
