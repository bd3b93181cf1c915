import pytest
from playwright.sync_api import expect

from office.roles import TARIFF_EDITOR
from tests.support.installation import sign_in

pytestmark = pytest.mark.once

SETTLEMENTS = """
from claims.settlements.recomputation import recompute
for settlement in Settlement.objects.order_by("pk"):
    print(settlement.version.number, settlement.net, recompute(settlement).net)
"""


def test_a_changed_deductible_is_previewed_published_by_another_and_leaves_the_past_alone(
    installation, browser
):
    installation.add_users(ana=TARIFF_EDITOR, berta=TARIFF_EDITOR)
    installation.python("from tests.support.records import hailed_declaration; hailed_declaration()")
    installation.run("settle")
    address = installation.serve()

    editor = sign_in(browser, address, "ana")
    editor.goto("/admin/tariffs/plan/")
    editor.get_by_role("link", name="Explotaciones frutícolas, plan 2024").click()
    editor.get_by_role("button", name="Crear un borrador").click()
    editor.get_by_role("link", name="Mínimos indemnizables y franquicias").click()
    hail = editor.locator("tr", has=editor.locator('input[value="Daños 10"]'))
    hail.get_by_label("Franquicia (%)").fill("7,5")
    editor.get_by_role("button", name="Guardar").click()
    expect(editor.get_by_text("Tabla guardada")).to_be_visible(timeout=60_000)
    editor.get_by_role("link", name="Volver al borrador").click()
    editor.get_by_role("link", name="Revisar y publicar").click()
    expect(editor.get_by_text("debe publicarlo otra persona")).to_be_visible(timeout=60_000)
    review = editor.url

    # A quarter of 20,000 € is lost: less 10 % it pays 4,500 €, and less 7.5 %, 4,625 €.
    editor.get_by_role("button", name="Previsualizar").click()
    previewed = editor.locator("tr", has_text="Frutas de Prueba")
    expect(previewed).to_contain_text("4.500,00 € 4.625,00 € 125,00 €", timeout=90_000, use_inner_text=True)

    publisher = sign_in(browser, address, "berta")
    publisher.goto(review)
    expect(publisher.locator("table.changes del")).to_have_text("10")
    expect(publisher.locator("table.changes ins")).to_have_text("7,5")
    publisher.get_by_label("Motivo del cambio").fill("Baja la franquicia de pedrisco")
    publisher.get_by_role("button", name="Publicar").click()
    expect(publisher.get_by_text("Se ha publicado fruit-2024 v2")).to_be_visible(timeout=60_000)

    installation.run("settle")
    assert installation.python(SETTLEMENTS).splitlines() == ["1 4500.00 4500.00", "2 4625.00 4625.00"]
