"""What an issued policy left blank can be filled in. What it declared stays."""

from datetime import date

import pytest

from common.problems import Refused
from office.roles import STAFF
from policies.importing import import_declarations
from policies.models import Declaration, InsuredParcel
from policies.services.charges import move_declaration
from tests.support import admin_pages as pages
from tests.support.api import Api, faults
from tests.support.records import make_declaration, make_parcel
from tests.tariffs.editing import inputs_of

NUTS = {
    "plan": "nuts-2021",
    "module": "2",
    "options": {"guaranteed_pct": "70"},
    "cover_from": date(2021, 11, 1),
}


@pytest.fixture
def staff(signed_in):
    return signed_in(STAFF)


def issued(by, policy=None, **fields):
    parcel = make_parcel(make_declaration(state=Declaration.State.DRAFT, **policy or {}), **fields)
    move_declaration(parcel.declaration, "issue", by=by)
    return parcel


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("zone", "I", "II"),
        ("variety", "Catherina", "Baby Gold"),
        ("variety_group", 2, 3),
        ("age_years", 0, 9),
    ],
)
def test_a_blank_is_filled_and_mended_by_api_but_a_declared_value_is_not(staff, name, first, second):
    api, blank, declared = Api(staff.user), issued(staff.user), issued(staff.user, **{name: first})
    for value in (first, second):
        assert api.patch(f"parcels/{blank.pk}/", {name: value}).json()[name] == value
    assert "ya está emitida" in api.patch(f"parcels/{declared.pk}/", {name: second}).text


def test_the_page_offers_only_the_blanks(staff):
    parcel = issued(staff.user, variety_group=3)
    url = pages.url_of(parcel, "change")
    page = staff.get(url)
    offered = set(page.context["adminform"].form.fields)
    assert {"zone", "variety", "age_years"} <= offered
    assert not {"variety_group", "previous_module", "price"} & offered

    entered = {"zone": "II", "age_years": "8", "variety_group": "1", "declaration": parcel.declaration_id}
    assert staff.post(url, inputs_of(page) | entered).status_code == 302
    assert InsuredParcel.objects.values_list("zone", "age_years", "variety_group").get() == ("II", 8, 3)


def test_the_previous_module_is_one_of_the_plan_or_none(staff):
    parcel, api = issued(staff.user, NUTS, crop="almond", previous_module="P"), Api(staff.user)
    assert faults(api.patch(f"parcels/{parcel.pk}/", {"previous_module": "7"})) == (422, {"previous_module"})
    assert api.patch(f"parcels/{parcel.pk}/", {"previous_module": "1"}).json()["previous_module"] == "1"

    url = pages.url_of(parcel, "change")
    entered = {"previous_module": "none", "declaration": parcel.declaration_id}
    assert staff.post(url, inputs_of(staff.get(url)) | entered).status_code == 302
    assert "No estuvo asegurada" in staff.get(parcel.get_absolute_url()).text


def test_a_file_gives_the_previous_module_in_words(office):
    def load(*words):
        header = "poliza;plan;nif;asegurado;modulo;garantizado;parcela;provincia;comarca;cultivo;"
        rows = [
            f"N-1;nuts-2021;12345678Z;Ana;2;70;{number};25;9;almond;2;2000;1;{word}"
            for number, word in enumerate(words, 1)
        ]
        lines = [header + "superficie_ha;produccion_kg;precio_kg;modulo_anterior", *rows]
        import_declarations("\n".join(lines).encode(), by=None)

    with pytest.raises(Refused, match="modulo_anterior"):
        load("7")
    load("Módulo 1", "Ninguno", "")
    assert list(InsuredParcel.objects.values_list("previous_module", flat=True)) == ["1", "none", ""]
