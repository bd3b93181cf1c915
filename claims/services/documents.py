"""A settlement as people read it."""

import hashlib

from django.core.files.base import ContentFile
from django.db import transaction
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
    """A draft's is made anew each time. An approved one's is made once, and is the same file for good."""
    if not settlement.pdf:
        context = {"settlement": settlement, "statement": statement_of(settlement)}
        content = render_pdf("claims/settlement_pdf.html", context)
        if not settlement.number:
            return content
        settlement = _keep_first(settlement, content)
    with settlement.pdf.open("rb") as stored:
        return stored.read()


@transaction.atomic
def _keep_first(settlement: Settlement, content: bytes) -> Settlement:
    settlement = Settlement.objects.select_for_update(no_key=True).get(pk=settlement.pk)
    if not settlement.pdf:
        settlement.pdf.save(f"{settlement.reference}.pdf", ContentFile(content), save=False)
        settlement.pdf_digest = hashlib.sha256(content).hexdigest()
        settlement.save(update_fields=["pdf", "pdf_digest"])
    return settlement


def pdf_name(settlement: Settlement) -> str:
    parts = ("liquidacion", settlement.case["id"], settlement.reference)
    return get_valid_filename(f"{'-'.join(filter(None, parts))}.pdf")
