from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from pypdf import PdfReader

from common.problems import Refused
from office.roles import AUDITOR, STAFF
from policies.models import Charge, PaymentTerms
from policies.services.documents import declaration_pdf, receipt_pdf
from policies.services.receipts import issue_receipt
from tests.support.admin_pages import list_url, words_of
from tests.support.records import make_declaration, make_parcel, user_with

HOLDER_PAYS = "2.027,45"  # 2,300 + 115 + 3.45 - 391


@pytest.fixture
def draft(office, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    declaration = make_declaration(state="draft", cover_from=None)
    make_parcel(declaration, requested_kg=55000)
    return declaration


def text_of(pdf):
    return "\n".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages)


def test_a_declaration_has_one_premium_receipt(draft):
    receipt = issue_receipt(declaration=draft, by=user_with(STAFF))

    assert (receipt.reference, receipt.amount, receipt.state) == ("R-000001", Decimal("2027.45"), "due")
    with pytest.raises(Refused, match="R-000001"):
        issue_receipt(declaration=draft, by=user_with(STAFF))


def test_a_reader_cannot_issue_a_receipt(draft):
    with pytest.raises(PermissionDenied):
        issue_receipt(declaration=draft, by=user_with(AUDITOR))


def test_no_receipt_is_issued_for_nothing(draft):
    with pytest.raises(Refused, match="nada que cobrar"):
        issue_receipt(declaration=draft, by=user_with(STAFF), kind="complementary")


def test_every_page_that_shows_the_premium_calls_it_illustrative(draft, signed_in):
    client = signed_in(AUDITOR)
    pages = [draft.get_absolute_url(), reverse("admin:policies_declaration_costs", args=[draft.pk])]
    shown = [words_of(client, url) for url in pages]
    receipt = issue_receipt(declaration=draft, by=user_with(STAFF))
    shown += [words_of(client, url) for url in (receipt.get_absolute_url(), list_url(type(receipt)))]

    for words in shown:
        assert HOLDER_PAYS in words
        assert "Ilustrativo" in words or "Importes ilustrativos" in words


def test_the_card_says_why_there_is_no_premium(draft, signed_in):
    make_parcel(draft, measures=["umbrella"])

    assert "No se puede calcular la prima" in words_of(signed_in(STAFF), draft.get_absolute_url())


def test_an_issued_pdf_is_made_from_the_receipts_copy_and_kept(draft):
    assert "Recibo" not in text_of(declaration_pdf(draft))
    receipt = issue_receipt(declaration=draft, by=user_with(STAFF))
    PaymentTerms.objects.create(declaration=draft, method="transfer")
    Charge.objects.create(receipt=receipt, amount=receipt.amount, method="transfer", due_on=date(2025, 1, 17))
    draft.parcels.update(insured_kg=1234)

    pdf = declaration_pdf(draft)

    text = text_of(pdf)
    for expected in ("R-000001", HOLDER_PAYS, "40.000", "55.000", "Importes ilustrativos", "17/01/2025"):
        assert expected in text
    receipt.charges.update(due_on=date(2025, 2, 1))
    assert declaration_pdf(draft) == pdf


def test_a_complementary_receipt_prints_only_its_own_kilos(draft):
    draft.parcels.update(complementary_kg=4000)

    text = text_of(receipt_pdf(issue_receipt(declaration=draft, by=user_with(STAFF), kind="complementary")))

    assert "4.000" in text
    assert "40.000" not in text
