"""From two doubts to an approved settlement, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.support.desks import live
from tests.support.installation import sign_in

pytestmark = pytest.mark.once


@pytest.fixture
def address(transactional_db, desks):
    """Made before the browser starts, whose event loop bars database calls."""
    desks.load_policies({"precio_kg": "50"})
    desks.sign_acta(desks.notify(), 25)
    desks.load_appraisals({"dano_pct": "30"})
    desks.settle()
    return live().get_absolute_url()


def test_one_doubt_is_mended_and_another_accepted_before_approval(address, live_server, browser):
    clerk = sign_in(browser, live_server.url, "ana")
    clerk.goto(address)
    expect(clerk.locator(".doubt")).to_have_count(2)
    clerk.locator("[data-code=price_outside_limits]").get_by_role("link", name="Ir al dato").click()
    clerk.fill("[name=price]", "0,50")
    clerk.click("[name=_save]")
    clerk.get_by_role("link", name="Ver liquidación").click()
    clerk.get_by_role("button", name="Recalcular").click()
    expect(clerk.locator(".doubt")).to_have_count(1)

    manager = sign_in(browser, live_server.url, "marta", viewport={"width": 390, "height": 800})
    manager.goto(clerk.url)
    approve, doubt = manager.get_by_role("button", name="Aprobar"), manager.locator(".doubt")
    # 30 % instead of 25 % of 20,000 €, less a tenth.
    expect(doubt).to_contain_text("900,00")
    expect(approve).to_have_count(0)
    assert manager.evaluate("document.documentElement.scrollWidth <= innerWidth")
    doubt.get_by_role("link", name="Aceptar").click()
    manager.fill("[name=reason]", "El perito confirma el 30 %")
    manager.get_by_role("button", name="Aceptar").click()
    approve.click()
    expect(manager.locator(".badge-approved").first).to_be_visible()
    expect(manager.locator(".amount").first).to_contain_text("5.400,00")
    expect(doubt).to_contain_text("El perito confirma el 30 %")
