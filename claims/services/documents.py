"""A settlement as people read it."""

from django.utils.text import get_valid_filename

from claims.explaining.statement import Statement
from claims.models import Settlement
from claims.services.recomputing import stored_answer
from common.pdf import render_pdf
from tariffs.services.rulebooks import rulebook_of


def statement_of(settlement: Settlement) -> Statement:
    book = rulebook_of(settlement.version)
    return Statement(
        case=settlement.case, answer=stored_answer(settlement), book=book, heading=settlement.heading
    )


def settlement_pdf(settlement: Settlement) -> bytes:
    return render_pdf(
        "claims/settlement_pdf.html", {"settlement": settlement, "statement": statement_of(settlement)}
    )


def pdf_name(settlement: Settlement) -> str:
    return get_valid_filename(f"liquidacion-{settlement.case['id']}.pdf")
