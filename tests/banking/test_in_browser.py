"""From a batch, through the bank's rejection and a reissue, to the accountant's file, in a real browser."""

import csv
from decimal import Decimal
from types import SimpleNamespace
from uuid import UUID

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from office.roles import MANAGER, STAFF
from tests.support.bank_files import pain002
from tests.support.installation import sign_in
from tests.support.payments import OTHER_IBAN, approved, give_insurer_an_account, texts
from tests.support.records import make_holder, user_with

pytestmark = pytest.mark.once


class Order(SimpleNamespace):
    __hash__ = object.__hash__


@pytest.fixture
def holder_form(transactional_db, office):
    """Made before the browser starts, whose event loop bars database calls."""
    give_insurer_an_account(nif="B12345674")
    user_with(STAFF, "ana")
    approved(manager := user_with(MANAGER, "marta"), holder=(holder := make_holder(name="Joan Pla")))
    approved(manager, pct=50)
    return reverse("admin:policies_holder_change", args=[holder.pk])


def downloaded(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.path().read_bytes()


def send_a_batch(manager):
    manager.goto(reverse("admin:claims_paymentbatch_prepare"))
    manager.get_by_role("button", name="Generar remesa").click()
    return downloaded(manager, manager.get_by_role("link", name="Descargar fichero SEPA"))


def rejection_of_the_first_line(sent):
    batch = SimpleNamespace(message_id=texts(sent, "MsgId")[0], total=texts(sent, "CtrlSum")[0])
    order = Order(end_to_end_id=UUID(texts(sent, "EndToEndId")[0]), amount=Decimal(4500))
    return {
        "name": "respuesta.xml",
        "mimeType": "text/xml",
        "buffer": pain002(batch, rejected={order: "AC04"}),
    }


def test_a_rejected_transfer_is_reissued_and_booked(holder_form, live_server, browser):
    manager, clerk = (sign_in(browser, live_server.url, name) for name in ("marta", "ana"))
    sent = send_a_batch(manager)
    assert texts(sent, "InstdAmt") == ["4500.00", "9000.00"]

    manager.goto(reverse("admin:banking_bankfile_upload"))
    manager.set_input_files("[type=file]", rejection_of_the_first_line(sent))
    manager.get_by_role("button", name="Cargar directamente").click()
    expect(manager.locator("#content")).to_contain_text("AC04")
    manager.goto(reverse("admin:claims_paymentbatch_prepare"))
    expect(manager.get_by_role("row", name="Joan Pla")).to_contain_text("cuenta cancelada")
    expect(manager.get_by_role("button", name="Generar remesa")).to_have_count(0)

    clerk.goto(holder_form)
    clerk.fill("[name=iban]", OTHER_IBAN)
    clerk.click("[name=_save]")
    expect(clerk.locator(".messagelist")).to_contain_text("Joan Pla")
    manager.get_by_role("link", name="Cuentas por confirmar").first.click()
    manager.get_by_role("row", name="Joan Pla").get_by_role("button", name="Confirmar").click()
    expect(manager.locator(".messagelist")).to_contain_text("confirmada")
    reissued = send_a_batch(manager)
    assert (texts(reissued, "InstdAmt"), texts(reissued, "CdtrAcct/Id/IBAN")) == (["4500.00"], [OTHER_IBAN])

    manager.goto(reverse("admin:ledger_entry_journal"))
    for day in manager.locator("[type=date]").all():
        day.fill("")
    journal = downloaded(manager, manager.get_by_role("button", name="Exportar a CSV"))
    lines = csv.DictReader(journal.decode("utf-8-sig").splitlines(), delimiter=";")
    assert [(line["debe"], line["haber"]) for line in lines if line["cuenta"] == "572"] == [
        ("0,00", "4500,00"),
        ("0,00", "9000,00"),
        ("4500,00", "0,00"),
        ("0,00", "4500,00"),
    ]
