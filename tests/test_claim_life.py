"""A claim from its notice to the bank's file, in a real browser."""

import pytest
from playwright.sync_api import expect

from office.roles import ADJUSTER, MANAGER, STAFF
from tests.support.field import picture
from tests.support.installation import sign_in
from tests.support.payments import texts
from tests.support.records import PASSWORD

pytestmark = pytest.mark.once

PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
POLICY = """
from tests.support.payments import give_insurer_an_account
from tests.support.records import make_declaration, make_parcel
give_insurer_an_account()
declaration = make_declaration(number="P-1")
make_parcel(declaration)
make_parcel(declaration)
"""


def notify_and_assign(office):
    office.goto("/admin/claims/claim/notice/?q=P-1")
    office.select_option("[name=risk]", "hail")
    office.fill("[name=occurred_on]", "05/07/2025")
    office.fill("[name=notified_on]", "07/07/2025")
    office.check("[name=all_parcels]")
    office.get_by_role("button", name="Registrar siniestro").click()
    office.get_by_role("link", name="Asignar perito").click()
    office.select_option("[name=adjuster]", label="pere")
    office.get_by_role("button", name="Asignar perito").click()
    office.wait_for_selector(".badge-assigned")
    return office.url


def count_the_first_parcel(phone):
    phone.get_by_role("link", name="Tasación definitiva").tap()
    phone.wait_for_selector("#kept")
    phone.get_by_role("link", name="Parcela 1").tap()
    phone.select_option("[name='production.method']", "groups")
    for group in "AAAD":
        phone.get_by_role("button", name=f"+ Grupo {group}").tap()
    phone.wait_for_selector("#result:has-text('Producción: 25')")

    phone.fill("[name=expected_kg]", "mucho")
    phone.wait_for_selector("[data-field=expected_kg] .fault")
    expect(phone.locator("[name=expected_kg]")).to_have_value("mucho")


def finish_without_signal(phone):
    phone.context.set_offline(True)
    phone.fill("[name=expected_kg]", "40.000")
    photo = {"name": "tree.png", "mimeType": "image/png", "buffer": picture(size=(3200, 2400)).read()}
    phone.set_input_files("#photos input", photo)
    phone.wait_for_selector("#photos img")
    phone.reload()
    expect(phone.locator("[name=expected_kg]")).to_have_value("40.000")
    expect(phone.locator("[name='production.measure.groups.A']")).to_have_value("3")
    expect(phone.locator("#photos img")).to_have_js_property("naturalWidth", 1600)
    expect(phone.locator("#result")).to_contain_text("Producción: 25")

    phone.get_by_role("link", name="Hecho").tap()
    phone.get_by_role("link", name="Parcela 2").tap()
    phone.select_option("[name='production.method']", "pct")
    phone.get_by_role("link", name="Hecho").tap()
    phone.get_by_role("link", name="Revisar y firmar").tap()
    phone.get_by_role("button", name="Cerrar el acta").tap()
    phone.locator("#problems").get_by_role("link", name="Parcela 2").tap()
    phone.wait_for_selector("[data-field='production.pct'] .fault")
    phone.fill("[name='production.pct']", "12,5")
    phone.get_by_role("link", name="Hecho").tap()
    phone.get_by_role("link", name="Revisar y firmar").tap()
    expect(phone.locator("#summary")).to_contain_text("12,5")
    phone.get_by_label("Conforme", exact=True).check()
    phone.locator("canvas").hover(position={"x": 30, "y": 40})
    phone.mouse.down()
    phone.locator("canvas").hover(position={"x": 250, "y": 120})
    phone.mouse.up()
    phone.get_by_role("button", name="Cerrar el acta").tap()
    phone.wait_for_selector("#state:has-text('Se enviará sola')")
    phone.reload()
    phone.wait_for_selector("#state:has-text('Se enviará sola')")


def regain_signal_with_an_expired_session(phone):
    phone.context.clear_cookies()
    phone.context.set_offline(False)
    phone.wait_for_selector("#signed-out")
    phone.goto("/admin/login/")
    phone.fill("[name=username]", "pere")
    phone.fill("[name=password]", PASSWORD)
    phone.click("[type=submit]")
    with phone.expect_download() as acta:
        phone.get_by_role("link", name="Descargar el acta").tap()
    assert acta.value.path().read_bytes().startswith(b"%PDF")


def sign_out_leaving_no_page(phone):
    phone.get_by_role("button", name="Salir").tap()
    phone.wait_for_url("**/admin/**")
    phone.context.set_offline(True)
    phone.goto("/field/")
    expect(phone.locator("h1")).to_have_text("Sin conexión")


def approve_and_pay(desk, claim_address):
    desk.goto(claim_address)
    desk.get_by_role("link", name="P-1", exact=True).click()
    desk.get_by_role("link", name="Ver liquidación").click()
    # The adjuster counted far fewer fruits than the norm asks.
    desk.locator("[data-code=small_sample]").get_by_role("link", name="Aceptar").click()
    desk.fill("[name=reason]", "La parcela es uniforme")
    desk.get_by_role("button", name="Aceptar").click()
    desk.get_by_role("button", name="Aprobar").click()
    desk.locator("a.btn[href$='/prepare/']").click()
    desk.get_by_role("button", name="Generar remesa").click()
    with desk.expect_download() as batch:
        desk.get_by_role("link", name="Descargar fichero SEPA").click()
    return batch.value.path().read_bytes()


def test_a_claim_goes_from_notice_to_sepa_file_through_a_loss_of_signal(installation, browser):
    installation.add_users(ana=STAFF, pere=ADJUSTER, marta=MANAGER)
    installation.python(POLICY)
    address = installation.serve()
    claim_address = notify_and_assign(sign_in(browser, address, "ana"))

    phone = sign_in(browser, address, "pere", **PHONE)
    count_the_first_parcel(phone)
    finish_without_signal(phone)
    regain_signal_with_an_expired_session(phone)
    sign_out_leaving_no_page(phone)
    assert installation.python("print(Inspection.objects.count(), Photo.objects.count())") == "1 1"

    # 25 % and 12.5 % of 20,000 € each, less the deductible of a tenth of the damage.
    assert texts(approve_and_pay(sign_in(browser, address, "marta"), claim_address), "InstdAmt") == [
        "6750.00"
    ]
