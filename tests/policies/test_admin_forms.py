from datetime import date

import pytest

from office.roles import STAFF
from parcels.models import Recinto
from policies.models import Declaration, Holder, Installation, InsuredParcel
from tariffs.models import Plan
from tariffs.services.rulebooks import current_rulebook
from tests.support import admin_pages as pages
from tests.support.records import make_declaration, make_parcel

PARCEL = {
    "sigpac": "22/264/2/1/1",
    "comarca": "6",
    "crop": "peach",
    "area_ha": "2,5",
    "insured_kg": "40.000",
    "price": "0,45",
}


@pytest.fixture
def staff(signed_in):
    return signed_in(STAFF)


def test_nif_and_iban_are_stored_in_one_spelling(staff):
    url = pages.add_url(Holder)
    pages.save(staff, url, name="Ana", nif="14.167.864-w", iban="es49 0182 5500 6102 0163 0983")
    assert list(Holder.objects.values_list("nif", "iban")) == [("14167864W", "ES4901825500610201630983")]
    assert "Ya existe" in pages.errors_of(pages.submit(staff, url, name="Otra", nif="14167864w"))["nif"]


def test_a_wrong_nif_and_iban_are_both_refused(staff):
    typed = {"name": "Ana", "nif": "14167864A", "iban": "ES7021000418450200051322"}
    assert pages.errors_of(pages.submit(staff, pages.add_url(Holder), **typed)).keys() == {"nif", "iban"}
    assert not Holder.objects.exists()


def test_a_policy_in_force_takes_the_choices_that_its_module_asks_for(staff):
    url = pages.url_of(make_declaration())
    errors = pages.errors_of(pages.submit(staff, url, options_frost="", options_exceptional="farm"))
    assert errors.keys() == {"options_frost", "options_exceptional"}
    pages.save(staff, url, options_frost="excluded")
    assert Declaration.objects.get().options == {"hail": "damage-10", "frost": "excluded"}


def test_every_plan_offers_its_own_codes(staff):
    for plan in Plan.objects.all():
        book, declaration = current_rulebook(plan), make_declaration(plan.code)
        offered = pages.inputs_of(staff.get(pages.add_url(Declaration, plan=plan))).options
        assert offered["module"] == ["", *book.names("modules")]
        offered = pages.inputs_of(staff.get(pages.add_url(InsuredParcel, declaration=declaration))).options
        assert offered["crop"] == ["", *book.names("crops")]
        assert offered.get("variety", [""]) == ["", *book.names("varieties")]
        offered = pages.inputs_of(
            staff.get(pages.add_url(Installation, parcel=make_parcel(declaration)))
        ).options
        assert offered["kind"] == ["", *book.names("installations")]


@pytest.mark.parametrize(("code", "asked"), [("nuts-2021", True), ("fruit-2024", False)])
def test_the_assigned_yield_is_asked_only_where_the_plan_assigns_one(staff, code, asked):
    form = pages.inputs_of(staff.get(pages.add_url(Declaration, plan=Plan.objects.get(code=code))))
    assert ("assigned_yield" in form.values) == asked


def test_the_state_and_the_start_of_cover_cannot_be_typed(staff):
    pages.save(staff, pages.url_of(make_declaration()), state="draft", cover_from="")
    assert list(Declaration.objects.values_list("state", "cover_from")) == [("in_force", date(2025, 1, 25))]


def test_a_parcel_reads_spanish_numbers_and_takes_its_place_from_the_reference(staff):
    declaration = make_declaration()
    make_parcel(declaration)
    pages.save(staff, pages.add_url(InsuredParcel, declaration=declaration), **PARCEL)
    parcel = declaration.parcels.get(number=2)
    assert (parcel.insured_kg, parcel.insured_value) == (40000, 18000)
    assert (parcel.sigpac, parcel.province_id, parcel.municipality) == ("22:264:0:0:2:1:1", 22, 264)
    assert Recinto.objects.get().reference == parcel.sigpac
    pages.save(staff, pages.url_of(parcel), sigpac="25:12:0:0:2:1:1", comarca="25:9")
    parcel.refresh_from_db()
    assert (parcel.province_id, parcel.municipality) == (25, 12)


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"sigpac": "22:264"}, "sigpac"),
        ({"sigpac": ""}, "province"),
        ({"province": "25"}, "province"),
        ({"crop": "almond"}, "crop"),
        ({"number": "1"}, "__all__"),
        ({"seedlings": "100"}, "__all__"),
        ({"insured_kg": "muchos"}, "insured_kg"),
        ({"complementary_kg": "100"}, "complementary_kg"),
        ({"rain_cap_pct": "30"}, "rain_cap_pct"),
        ({"cover_until": "0025-08-01"}, "cover_until"),
    ],
)
def test_a_faulty_parcel_is_refused_beside_its_field(staff, typed, field):
    make_parcel(declaration := make_declaration())
    response = pages.submit(staff, pages.add_url(InsuredParcel, declaration=declaration), **PARCEL | typed)
    assert pages.errors_of(response).keys() == {field}
    assert (declaration.parcels.count(), Recinto.objects.count()) == (1, 0)


def test_a_declaration_keeps_the_date_that_its_complementary_kilos_need(staff):
    declaration = make_declaration(complementary_from=date(2025, 5, 1))
    make_parcel(declaration, complementary_kg=100)
    response = pages.submit(staff, pages.url_of(declaration), complementary_from="")
    assert pages.errors_of(response).keys() == {"complementary_from"}


def test_records_stay_with_their_declaration_and_plan(staff):
    parcel, other = make_parcel(make_declaration()), make_declaration("nuts-2021")
    pages.save(staff, pages.url_of(parcel), declaration=other.pk)
    pages.save(staff, pages.url_of(parcel.declaration), plan=other.plan_id)
    assert InsuredParcel.objects.get(declaration=parcel.declaration).declaration.plan.code == "fruit-2024"


def test_deleting_a_parcel_marks_its_declaration_as_changed(staff):
    parcel = make_parcel(make_declaration())
    revision = Declaration.objects.get().revision
    response = staff.post(pages.url_of(parcel, "delete"), {"post": "yes"})
    assert response.url == parcel.declaration.get_absolute_url()
    assert not InsuredParcel.objects.exists()
    assert Declaration.objects.get().revision > revision
