import pytest
from playwright.sync_api import expect

from office.roles import ADJUSTER
from tests.support.field import assigned_claim
from tests.support.outlines import outlined
from tests.support.records import make_damage, make_declaration, make_parcel

pytestmark = pytest.mark.once


@pytest.fixture
def visit(live_server, signed_in, settings):
    """Made before the browser starts, whose event loop bars database calls."""
    settings.TILE_URL = live_server.url + "/static/pedrisco/mark.svg?{z}/{x}/{y}"
    settings.TILE_ATTRIBUTION = "<b>Teselas</b> & cía"
    phone, declaration = signed_in(ADJUSTER), make_declaration()
    parcels = [outlined(make_parcel(declaration)) for _ in range(2)]
    claim = assigned_claim(phone.user, *parcels)
    make_damage(parcels[0], 25)
    cookie = {"name": "sessionid", "value": phone.cookies["sessionid"].value, "url": live_server.url}
    return f"{live_server.url}/field/claims/{claim.pk}/final/", cookie


def test_a_visit_s_map_takes_tiles_and_works_by_keyboard_with_no_signal(visit, browser):
    address, cookie = visit
    phone = browser.new_context(viewport={"width": 390, "height": 800})
    phone.add_cookies([cookie])
    page = phone.new_page()
    page.goto(address)
    expect(page.locator(".leaflet-tile-loaded").first).to_be_attached()
    expect(page.locator(".leaflet-control-attribution")).to_have_text("<b>Teselas</b> & cía")
    expect(page.locator("#kept")).to_be_visible(timeout=30_000)

    phone.set_offline(True)
    phone.route("**/*", lambda route: route.abort())
    page.reload()
    expect(page.locator(".map-label")).to_have_text(["1 25 %", "2 sin tasar"])
    page.get_by_role("button", name="Parcela 2: sin tasar").press("Enter")
    expect(page.locator(".leaflet-popup")).to_contain_text("25:900:0:0:1:2:1")
