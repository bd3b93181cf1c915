"""What a filed acta sets in motion: the state of its claim, and a dispute."""

from datetime import date, timedelta

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _

from claims import events
from claims.fieldwork.disputes import close_dispute, open_dispute
from claims.fieldwork.visit import MOVES, Kind, Visit
from claims.models import Event, Inspection
from claims.models.claims import CLAIM_WORKFLOW
from common.problems import Refused
from tariffs.rulebook.vocabulary import Deadline


def advance_claim(visit: Visit, inspection: Inspection, on_behalf: User | None = None) -> None:
    """`on_behalf` is whoever applies it in the office, as its author may no longer move the dispute."""
    claim, by, kind = visit.claim, inspection.author, visit.kind
    unassessed = claim.parcels.exclude(pk__in=claim.damages.values("parcel"))
    if kind == Kind.CONTRADICTORY and (numbers := [str(parcel.number) for parcel in unassessed]):
        message = _("La tasación contradictoria cierra el siniestro: tase también las parcelas %(numbers)s.")
        raise Refused(message % {"numbers": ", ".join(numbers)})
    if kind == Kind.IMMEDIATE or (kind == Kind.FINAL and not unassessed.exists()):
        CLAIM_WORKFLOW.apply(claim, MOVES[kind])
    if harvests := [
        day for parcel in inspection.content["parcels"] if (day := parcel.get("expected_harvest_on"))
    ]:
        claim.expected_harvest_on = date.fromisoformat(max(harvests))
    if inspection.outcome == Inspection.Outcome.REFUSED:
        silence = visit.book["deadlines"].find({"deadline": Deadline.SILENCE, "risk": claim.risk})
        claim.contestable_until = timezone.now() + timedelta(days=int(silence["days"]))
    claim._history_user = by  # type: ignore[attr-defined]
    claim.save(update_fields=["state", "contestable_until", *(["expected_harvest_on"] if harvests else [])])

    signed = Event.Kind.INSPECTED if visit.is_immediate else Event.Kind.APPRAISED
    events.record(claim, signed, by=by, detail=f"v{inspection.version}")
    if kind == Kind.CONTRADICTORY:
        close_dispute(
            claim=claim, by=on_behalf or by, decision=inspection.content.get("remarks") or str(inspection)
        )
    elif kind == Kind.FINAL and inspection.outcome == Inspection.Outcome.DISAGREED:
        open_dispute(claim=claim, by=on_behalf or by, reasons=inspection.reasons)
