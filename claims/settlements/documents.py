"""A settlement as people read it."""

from django.utils.text import get_valid_filename

from claims.explaining.statement import Statement
from claims.mapping.sketch import sketch
from claims.models import Settlement
from claims.settlements.headings import outlines_for, refresh_parties
from claims.settlements.recomputation import stored_answer
from common.kept_pdf import kept_pdf
from common.languages import speaking
from common.pdf import render_pdf
from tariffs.services.rulebooks import rulebook_of


def statement_of(settlement: Settlement) -> Statement:
    refresh_parties(settlement)
    book = rulebook_of(settlement.version)
    return Statement(
        case=settlement.case, answer=stored_answer(settlement), book=book, heading=settlement.heading
    )


def settlement_pdf(settlement: Settlement) -> bytes:
    """A draft's is made anew each time. An approved one's is made once, and is the same file for good."""

    def render() -> bytes:
        statement = statement_of(settlement)
        with speaking(settlement.heading["holder"].get("language")):
            context = {
                "settlement": settlement,
                "statement": statement,
                "sketch": sketch(settlement.heading["references"], outlines_for(settlement)),
            }
            return render_pdf("claims/settlement_pdf.html", context, stylesheets=("pedrisco/map/sketch.css",))

    return kept_pdf(settlement, f"{settlement.reference}.pdf", render) if settlement.number else render()


def pdf_name(settlement: Settlement) -> str:
    parts = ("liquidacion", settlement.case["id"], settlement.reference)
    return get_valid_filename(f"{'-'.join(filter(None, parts))}.pdf")
