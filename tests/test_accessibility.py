"""The main pages in Chromium, under axe-core and with a keyboard alone."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.admin_pages import url_of
from tests.support.installation import sign_in
from tests.support.records import PASSWORD
from tests.support.workflow_world import make_world

pytestmark = pytest.mark.once

DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 800}


@pytest.fixture
def world(transactional_db, signed_in, django_user_model):
    """Made before the browser starts, whose event loop bars database calls."""
    world = make_world(signed_in)
    django_user_model.objects.create_superuser("root", password=PASSWORD)
    world.office_pages = [
        "/admin/",
        "/admin/season/summary/",
        "/admin/policies/declaration/add/",
        f"/admin/claims/claim/notice/?declaration={world.policy.pk}",
        url_of(world.policy, "summary"),
        url_of(world.appraised, "summary"),
        url_of(world.draft, "summary"),
        "/admin/claims/paymentbatch/prepare/",
        "/admin/claims/claim/",
    ]
    return world


def faults_of(page):
    """At both sizes; the page is left at the phone's."""
    faults = []
    for size in (DESKTOP, PHONE):
        page.set_viewport_size(size)
        page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        faults += [
            (page.url, size["width"], violation["id"], violation["nodes"][0]["html"])
            for violation in Axe().run(page).response["violations"]
            if violation["impact"] in ("serious", "critical")
        ]
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            faults.append((page.url, size["width"], "wider than the screen"))
    return faults


def test_the_main_pages_have_no_serious_fault_and_work_by_keyboard(world, live_server, browser):
    faults, office = [], sign_in(browser, live_server.url, "root")
    for address in world.office_pages:
        assert office.goto(address).ok, address
        faults += faults_of(office)
    expect(office.locator(".results")).to_have_attribute("tabindex", "0")
    office.locator(".filters summary").first.press("Enter")
    office.get_by_role("link", name="Asignado").press("Enter")
    expect(office.locator(".filters summary").first).to_have_text("Estado: Asignado")

    field = sign_in(browser, live_server.url, world.adjuster.username)
    field.wait_for_url("**/field/")
    faults += faults_of(field)
    field.get_by_role("link", name="Tasación definitiva").first.press("Enter")
    field.wait_for_selector("#kept")
    faults += faults_of(field)
    field.get_by_role("link", name="Parcela 1").press("Enter")
    field.select_option("[name='production.method']", "groups")
    field.get_by_role("button", name="+ Grupo B").press("Enter")
    faults += faults_of(field)
    field.get_by_role("link", name="Hecho").press("Enter")
    field.get_by_role("link", name="Revisar y firmar").press("Enter")
    field.get_by_label("Conforme", exact=True).press("Space")
    field.get_by_role("button", name="Firmar con el nombre escrito").press("Enter")
    faults += faults_of(field)
    assert faults == []
    field.get_by_role("button", name="Cerrar el acta").press("Enter")
    field.wait_for_selector("#state:has-text('Acta enviada')")
