import pytest

from office.roles import AUDITOR, STAFF
from parcels.models import Comarca, LandUse, Municipality, Province, Recinto
from tests.support import admin_pages as pages

MAKERS = {
    Comarca: lambda n: Comarca.objects.create(province_id=n, number=99, name="La Vega"),
    LandUse: lambda n: LandUse.objects.create(code=f"A{chr(64 + n)}", name="Frutales"),
    Municipality: lambda n: Municipality.objects.create(province_id=n, code=12, name="Villanueva"),
    Recinto: lambda n: Recinto.objects.create(reference=f"{n}:12:0:0:1:1:1", province_id=n, municipality=12),
}


@pytest.mark.parametrize("model", MAKERS)
def test_staff_use_every_page_and_the_auditor_only_reads(signed_in, model):
    record = MAKERS[model](25)
    pages.assert_staff_can_use(signed_in(STAFF), record)
    pages.assert_only_reads(signed_in(AUDITOR), record)


def test_staff_only_read_provinces(signed_in):
    pages.assert_only_reads(signed_in(STAFF), Province.objects.get(code=25))


def test_an_administrator_renames_a_province(office, admin_client):
    pages.save(admin_client, pages.url_of(Province(code=25)), name="Lérida")
    assert Province.objects.get(code=25).name == "Lérida"


@pytest.mark.parametrize("model", MAKERS)
def test_lists_take_no_more_queries_with_more_rows(signed_in, model):
    client = signed_in(STAFF)
    MAKERS[model](1)
    few = pages.queries_of(client, pages.list_url(model))
    for province in range(2, 8):
        MAKERS[model](province)
    assert pages.queries_of(client, pages.list_url(model)) == few


def test_a_recinto_is_stored_in_one_spelling_and_only_once(signed_in):
    client, url = signed_in(STAFF), pages.add_url(Recinto)
    pages.save(client, url, reference="34048A013000120000UQ")
    assert list(Recinto.objects.values_list("reference", "province", "municipality")) == [
        ("34:48:0:0:13:12", 34, 48)
    ]
    assert "Ya existe" in pages.errors_of(pages.submit(client, url, reference="34/48/0/0/13/12"))["reference"]
    assert "Escriba" in pages.errors_of(pages.submit(client, url, reference="la del río"))["reference"]
