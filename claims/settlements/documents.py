"""A settlement as people read it."""

from django.utils.text import get_valid_filename
from django.utils.translation import gettext as _

from claims.engine import read_case
from claims.explaining.change_wording import change_in_words
from claims.explaining.changes import changes_between
from claims.explaining.statement import Statement
from claims.mapping.sketch import sketch
from claims.models import Settlement
from claims.settlements.advances import deduction_of
from claims.settlements.headings import outlines_for, refresh_parties
from claims.settlements.recomputation import stored_answer
from common.kept_pdf import kept_pdf
from common.languages import speaking
from common.pdf import render_pdf
from common.problems import Refused
from tariffs.services.rulebooks import rulebook_of

_CATALOGUES = ("crops", "varieties", "choices", "installations")


def statement_of(settlement: Settlement) -> Statement:
    refresh_parties(settlement)
    book = rulebook_of(settlement.version)
    return Statement(
        case=settlement.case, answer=stored_answer(settlement), book=book, heading=settlement.heading
    )


def changes_of(settlement: Settlement) -> list[str]:
    """Why a correction differs from the settlement that it corrects."""
    if not (earlier := settlement.corrects):
        return []
    book = rulebook_of(settlement.version)
    names = {code: name for table in _CATALOGUES for code, name in book.names(table).items()}
    try:
        changes = changes_between(read_case(earlier.case), read_case(settlement.case))
    except Refused:
        return [_("Los datos de la liquidación anterior no se pueden comparar con estos.")]
    found = [change_in_words(change, names) for change in changes]
    if earlier.version_id != settlement.version_id:
        found.append(
            _("La tarifa pasa de %(before)s a %(after)s.")
            % {"before": earlier.version, "after": settlement.version}
        )
    if earlier.engine_version != settlement.engine_version:
        engines = {"before": earlier.engine_version, "after": settlement.engine_version}
        found.append(
            _("Se han corregido reglas de cálculo: el motor pasa de la versión %(before)d a la %(after)d.")
            % engines
        )
    return found


def settlement_pdf(settlement: Settlement) -> bytes:
    """A draft's is made anew each time. An approved one's is made once, and is the same file for good."""

    def render() -> bytes:
        statement = statement_of(settlement)
        with speaking(settlement.heading["holder"].get("language")):
            context = {
                "settlement": settlement,
                "statement": statement,
                "deduction": deduction_of(settlement),
                "changes": changes_of(settlement),
                "sketch": sketch(settlement.heading["references"], outlines_for(settlement)),
            }
            return render_pdf("claims/settlement_pdf.html", context, stylesheets=("pedrisco/map/sketch.css",))

    return kept_pdf(settlement, f"{settlement.reference}.pdf", render) if settlement.number else render()


def pdf_name(settlement: Settlement) -> str:
    parts = ("liquidacion", settlement.case["id"], settlement.reference)
    return get_valid_filename(f"{'-'.join(filter(None, parts))}.pdf")
