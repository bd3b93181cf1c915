"""A policy from its first page to its settlement, in a real browser."""

import pytest
from playwright.sync_api import expect

from office.roles import STAFF
from tests.support.installation import sign_in

pytestmark = pytest.mark.once

# Paid on 10 February, it is in force from the 11th, and its six waiting days end on the 16th (18ª, 19ª).
LOSSES = """
from datetime import date
from tests.support.records import make_damage, settled
declaration = Declaration.objects.get()
parcel = declaration.parcels.get()
make_damage(parcel, 30, "hail", date(2025, 2, 16))
make_damage(parcel, 25, "hail", date(2025, 7, 5))
settled(declaration)
"""


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).click()


def is_at(page, step):
    expect(page.locator("[aria-current=step]")).to_have_text(step)


def name_the_holder_and_cover(page):
    page.goto("/admin/policies/declaration/add/")
    page.get_by_text("Dar de alta un asegurado nuevo").click()
    page.fill("[name=new-name]", "Ana Bielsa")
    page.fill("[name=new-nif]", "14167864W")
    plan = page.locator("[name=plan] option", has_text="2024").get_attribute("value")
    page.select_option("[name=plan]", plan)
    is_at(page, "Asegurado")
    press(page, "Continuar")

    page.fill("[name=contracted_on]", "10/02/2025")
    page.select_option("[name=module]", "1")
    expect(page.locator("[name=options_hail]")).to_be_hidden()
    page.select_option("[name=module]", "P")
    expect(page.locator("[name=options_farm_deductible]")).to_be_hidden()
    page.select_option("[name=options_hail]", "damage-10")
    page.select_option("[name=options_frost]", "covered")
    is_at(page, "Cobertura")
    press(page, "Guardar y continuar")


def enter_the_goods(page):
    typed = {"sigpac": "50:67:0:0:4:17:1", "variety": "Catherine", "variety_group": "3"}
    typed |= {"age_years": "10", "trees": "1.000", "area_ha": "2", "insured_kg": "40.000", "price": "0,40"}
    for name, value in typed.items():
        page.fill(f"[name=new0-{name}]", value)
    page.select_option("[name=new0-comarca]", label="Calatayud (3)")
    page.select_option("[name=new0-crop]", "peach")
    press(page, "Guardar y añadir filas")
    expect(page.locator("[name=new9-price]")).to_have_value("0,4")
    for step in ("Parcelas", "Medidas preventivas", "Instalaciones"):
        is_at(page, step)
        press(page, "Guardar y continuar")


def correct_the_yield(page):
    """Annex V.3 gives a ten-year-old peach orchard in Calatayud 15,000 kg/ha."""
    is_at(page, "Revisión")
    excess = page.locator(".objections tr", has_text="Anexo V.3")
    expect(excess).to_contain_text("Parcela 1")
    expect(excess).to_contain_text("15.000")
    expect(page.get_by_role("link", name="Continuar a la emisión")).to_have_count(0)
    excess.get_by_role("link", name="Corregir").click()
    page.locator("input:target").fill("30.000")
    press(page, "Guardar y volver")
    is_at(page, "Revisión")
    page.get_by_role("link", name="Continuar a la emisión").click()


def issue_and_record_payment(page):
    cost = page.locator(".amount strong").inner_text().split()[0]
    page.check("[name=method][value=transfer]")
    is_at(page, "Emisión")
    press(page, "Emitir póliza")
    expect(page.locator("h1 .badge")).to_have_text("Pendiente de pago")
    page.locator("#payment a[href*='/charge/']").first.click()
    page.fill("[name=amount]", cost)
    page.fill("[name=paid_on]", "10/02/2025")
    press(page, "Anotar pago")
    expect(page.locator("h1 .badge")).to_have_text("En vigor")
    expect(page.locator("dt:text-is('Toma de efecto') + dd").first).to_have_text("17/02/2025")
    expect(page.get_by_role("link", name="Editar", exact=True)).to_have_count(0)


def test_a_policy_is_subscribed_paid_and_settled_without_the_loss_of_its_waiting_days(installation, browser):
    installation.add_users(ana=STAFF)
    page = sign_in(browser, installation.serve(), "ana")
    name_the_holder_and_cover(page)
    enter_the_goods(page)
    correct_the_yield(page)
    issue_and_record_payment(page)

    installation.python(LOSSES)
    page.reload()
    page.get_by_role("link", name="Ver liquidación").click()
    # 25 % of 30,000 kg at 0.40 €, less a tenth of the damage.
    expect(page.locator(".amount").first).to_contain_text("2.700,00")
    expect(page.locator("#content")).to_contain_text("No cubierto: ocurrió en los 6 días de carencia")
