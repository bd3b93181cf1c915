"""One holder's name and one policy number, through everything that shows them."""

import re
from io import BytesIO
from zipfile import ZipFile

import pytest
from pypdf import PdfReader

from claims.settlements.archives import start_archive
from office.roles import ADJUSTER, MANAGER
from tests.support.field import assigned_claim, file_acta
from tests.support.issuing import become_creditor, debit_all, draft, issue
from tests.support.payments import approved, pay, texts
from tests.support.records import finish_jobs, make_declaration, make_holder, make_parcel, user_with

NAME = '=1+1<u id=x>Ana</u> & "Cía"]]>'
NUMBER = '=../<u id=x>";\r\nX: 1'


@pytest.fixture
def policy(office, admin_user):
    become_creditor()
    return approved(user_with(MANAGER), number=NUMBER, holder=make_holder(name=NAME))


def test_pages_show_it_as_text(policy, admin_client):
    records = (policy, policy.holder, policy.claims.get(), policy.settlements.get())
    pages = [record.get_absolute_url() for record in records]
    pages += [f"/admin/{record._meta.app_label}/{record._meta.model_name}/" for record in records]
    for page in (*pages, "/admin/claims/paymentbatch/prepare/"):
        html = admin_client.get(page).text
        assert "&lt;u id=x&gt;" in html, page
        assert "<u id=x>" not in html, page


def test_pdfs_print_it_and_their_names_are_safe(policy, admin_client, admin_user):
    twin = make_declaration(number=f"{NUMBER}2", holder=policy.holder)
    settlement, acta = (
        policy.settlements.get(),
        file_acta(assigned_claim(user_with(ADJUSTER), make_parcel(twin))),
    )
    for record in (settlement, acta, policy):
        answer = admin_client.get(
            f"/admin/{record._meta.app_label}/{record._meta.model_name}/{record.pk}/pdf/"
        )
        words = "".join(page.extract_text() for page in PdfReader(BytesIO(answer.getvalue())).pages)
        assert "".join(NAME.split()) in "".join(words.split())
        assert re.fullmatch(r'\w+; filename="\w[\w.-]*\.pdf"', answer["Content-Disposition"])
    start_archive(ids=[settlement.pk], by=admin_user)
    (name,) = ZipFile(finish_jobs().output.open()).namelist()
    assert re.fullmatch(r"\w[\w.-]*\.pdf", name)


def test_sepa_files_hold_it_in_the_banks_alphabet(policy, admin_user):
    issue(draft(holder=make_holder(name=NAME), number=f"{NUMBER}2"), admin_user, "direct_debit")
    for batch, party in ((pay(admin_user), "Cdtr/Nm"), (debit_all(admin_user), "Dbtr/Nm")):
        xml = batch.file.open().read()
        assert texts(xml, party) == ["1+1 u id x Ana /u + Cia"]
        assert "../ u id x X: 1" in texts(xml, "Ustrd")[0]


@pytest.mark.parametrize("listing", ["policies/holder", "policies/declaration", "claims/settlement"])
def test_spreadsheets_never_make_a_formula_of_it(policy, admin_client, listing):
    table = admin_client.get(f"/admin/{listing}/export.csv").getvalue().decode()
    assert "<u id=x>" in table
    assert not re.search(r'(^|;)"?=', table, re.MULTILINE)
    book = ZipFile(BytesIO(admin_client.get(f"/admin/{listing}/export.xlsx").getvalue()))
    cells = b"".join(book.read(name) for name in book.namelist() if name.endswith(".xml"))
    assert b"&lt;u id=x&gt;" in cells
    assert b"<f>" not in cells
