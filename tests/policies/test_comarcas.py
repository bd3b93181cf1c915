"""Picking a comarca by name, and having it proposed. In Lleida (25), Urgell is 7 and Segrià is 9."""

import pytest
from django.contrib.auth.models import User
from playwright.sync_api import expect

from office.roles import STAFF
from parcels.importing.territory import import_territory
from parcels.models import Comarca, Municipality
from policies.importing import import_declarations
from policies.models import InsuredParcel
from policies.services.comarcas import usual_comarcas
from tests.support import admin_pages as pages
from tests.support.installation import sign_in
from tests.support.records import PASSWORD, make_declaration, make_parcel
from tests.support.sheets import declarations, errors_of, places

TOWN = (25, 120)
ROW = {"sigpac": "25:120:0:0:4:17:1", "crop": "peach", "area_ha": "2", "insured_kg": "40000", "price": "0,45"}


@pytest.fixture
def staff(signed_in):
    return signed_in(STAFF)


@pytest.fixture
def draft(office):
    return make_declaration(state="draft", cover_from=None)


def in_town(*comarcas, **policy):
    declaration = make_declaration(**policy)
    return [
        make_parcel(declaration, sigpac=f"25:120:0:0:9:{place}:1", municipality=120, comarca=comarca)
        for place, comarca in enumerate(comarcas, 1)
    ]


def row(prefix, **typed):
    return {f"{prefix}-{name}": value for name, value in (ROW | typed).items()}


def comarcas_of(declaration):
    return list(declaration.parcels.values_list("comarca", flat=True))


@pytest.mark.parametrize(
    ("stored", "usual"), [((), {}), ((7, 7), {TOWN: 7}), ((7, 9), {}), ((99,), {}), ((7, 99), {})]
)
def test_a_municipalitys_comarca_is_the_known_one_that_its_parcels_agree_on(office, stored, usual):
    in_town(*stored)
    in_town(10, state="void")
    assert usual_comarcas([TOWN, (22, 120), (25, 121)]) == usual

    Municipality.objects.create(province_id=25, code=120, name="Lleida", comarca=6)
    assert usual_comarcas([TOWN]) == {TOWN: 6}


def test_the_grid_asks_once_for_each_municipality(staff, draft):
    url = pages.url_of(draft, "parcels")
    first, second = row("new0", comarca="25:7"), row("new1", sigpac="25:120:0:0:4:18:1")
    saved = pages.save(staff, url, **first, **second)
    assert comarcas_of(draft) == [7, 7]
    assert "Según otras parcelas del municipio, la comarca es Urgell" in pages.words_of(staff, saved.url)

    assert "Elija la comarca" in pages.submit(staff, url, **row("new0", sigpac="25:121:0:0:1:1:1")).text
    assert comarcas_of(draft) == [7, 7]


def test_a_wrong_first_answer_is_pointed_out_and_can_be_mended(staff, draft):
    [slip] = in_town(7)
    add = pages.add_url(InsuredParcel, declaration=draft)
    saved = pages.save(staff, add, **ROW, comarca="25:9")
    assert "la comarca es Urgell, pero ha elegido Segrià" in pages.words_of(staff, saved.url)
    listed = pages.words_of(staff, staff.get(slip.get_absolute_url()).context["disputed_comarcas_url"])
    assert "Urgell" in listed
    assert "Segrià" in listed
    assert "comarca" in pages.errors_of(pages.submit(staff, add, **ROW))

    pages.save(staff, pages.url_of(slip), comarca="25:9")
    pages.save(staff, add, **ROW)
    assert comarcas_of(draft) == [9, 9]
    assert not staff.get(slip.get_absolute_url()).context["disputed_comarcas_url"]


def test_a_parcel_is_offered_its_provinces_comarcas_and_keeps_an_unknown_number(staff):
    [parcel] = in_town(99)
    offered = pages.inputs_of(staff.get(pages.url_of(parcel))).options["comarca"]
    assert set(offered) == {"", "25:99", *(f"25:{number}" for number in range(1, 11))}

    pages.save(staff, pages.url_of(parcel), area_ha="3")
    assert comarcas_of(parcel.declaration) == [99]
    assert "Lleida, 99 (desconocida)" in pages.words_of(staff, parcel.declaration.get_absolute_url())


def test_a_parcel_moved_to_another_province_needs_a_comarca_of_it(staff):
    [parcel] = in_town(7)
    moved = {"sigpac": "22:264:0:0:2:1:1"}
    assert "otra provincia" in pages.errors_of(pages.submit(staff, pages.url_of(parcel), **moved))["comarca"]

    pages.save(staff, pages.url_of(parcel), **moved, comarca="22:8")
    history = pages.words_of(staff, pages.url_of(parcel, "history"))
    assert "Urgell" in history
    assert "Bajo Cinca" in history


def test_a_municipality_takes_a_comarca_of_its_province_by_page_or_file(staff):
    town = {"province": 25, "code": 120, "name": "Lleida"}
    add = pages.add_url(Municipality)
    assert "comarca" in pages.errors_of(pages.submit(staff, add, **town, comarca="22:8"))
    pages.save(staff, add, **town, comarca="25:9")
    assert "Segrià" in pages.words_of(staff, pages.list_url(Municipality))

    table = "provincia;municipio;nombre;comarca\n25;1;Uno;URGELL\n25;2;Dos;99\n"
    assert places(import_territory(table.encode(), by=None).warnings) == [(3, "comarca")]
    assert list(Municipality.objects.values_list("comarca", flat=True)) == [7, 99, 9]


@pytest.mark.parametrize(
    ("written", "number"),
    [("SEGRIA", 9), ("el Segrià", 9), ("Segrià (9)", 9), ("09", 9), ("Urgel", 7), ("garrigues", 10)],
)
def test_a_file_names_a_comarca_in_any_spelling(office, written, number):
    import_declarations(declarations({"comarca": written}), by=None)
    assert InsuredParcel.objects.get().comarca == number


@pytest.mark.parametrize(("written", "hint"), [("Bajo Cinca", "Segrià (9)"), ("100", "99"), ("0", "99")])
def test_a_file_is_refused_for_a_comarca_that_the_province_cannot_have(office, written, hint):
    [error] = errors_of(import_declarations, declarations({"comarca": written}))
    assert (error.field, error.value) == ("comarca", written)
    assert hint in error.message


def test_the_decrees_name_no_longer_finds_a_comarca_that_the_office_renamed(office):
    Comarca.objects.filter(province=25, number=7).update(name="Pla")
    assert places(errors_of(import_declarations, declarations({"comarca": "Urgel"}))) == [(2, "comarca")]


def test_a_blank_cell_takes_the_comarca_of_other_parcels_and_says_so_once(office):
    in_town(7)
    blank = [{"parcela": n, "sigpac": f"25:120:0:0:1:{n}:1", "comarca": ""} for n in "12"]
    answered_below = [{"parcela": "3", "comarca": ""}, {"parcela": "4", "sigpac": "25:900:0:0:1:4:1"}]
    report = import_declarations(declarations(*blank, *answered_below), by=None)

    assert comarcas_of(InsuredParcel.objects.last().declaration) == [7, 7, 9, 9]
    told = [warning for warning in report.warnings if warning.field == "comarca"]
    assert [warning.row for warning in told] == [2, 4]
    assert "Urgell, la comarca de otras parcelas" in told[0].message


@pytest.mark.parametrize("stored", [(7, 9), (99,)])
def test_a_blank_cell_is_asked_for_where_other_parcels_are_in_doubt(office, stored):
    in_town(*stored)
    content = declarations({"sigpac": ROW["sigpac"], "comarca": ""})
    assert places(errors_of(import_declarations, content)) == [(2, "comarca")]


def test_the_simulator_refuses_a_comarca_of_another_province(staff):
    policy = in_town(9)[0].declaration
    url = f"/admin/claims/settlement/simulator/?policy={policy.number}"
    assert pages.inputs_of(staff.get(url)).values["parcels-0-comarca"] == "25:9"
    assert "otra provincia" in pages.submit(staff, url, **{"parcels-0-province": "22"}).text


@pytest.fixture
def grid_address(live_server, draft):
    """Made before the browser starts, whose event loop bars database calls."""
    User.objects.create_superuser("root", password=PASSWORD)
    in_town(7)
    return pages.url_of(draft, "parcels")


@pytest.mark.once
def test_the_select_follows_the_reference_as_it_is_typed(grid_address, live_server, browser):
    page = sign_in(browser, live_server.url, "root")
    page.goto(grid_address)
    select = page.locator("[name=new0-comarca]")

    def type_reference(text):
        page.fill("[name=new0-sigpac]", text)
        page.keyboard.press("Tab")

    type_reference("25/120/4/17/1")
    expect(select).to_have_value("25:7")
    expect(page.get_by_text("Según otras parcelas del municipio")).to_be_visible()
    type_reference("25/121/4/17/1")
    expect(select).to_have_value("")
    select.select_option(label="Segrià (9)")
    type_reference("22/121/4/17/1")
    expect(select.locator("option")).to_have_count(1 + 8)
    expect(select).to_have_value("")
