"""Opening, following and closing a contradictory appraisal. While it is open, approval waits."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from claims import events
from claims.locks import locked_claim
from claims.models import Claim, Dispute, Event, Inspection
from claims.models.claims import CLAIM_WORKFLOW
from claims.models.disputes import STEPS, Step, label_of
from common import formats
from common.languages import speaking
from common.permissions import require_permission
from common.problems import Problem, Refused
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.situation import Situation

MANAGE_DISPUTES = "claims.change_claim"
LONGEST_NAME = 150


@transaction.atomic
def open_dispute(*, claim: Claim, by: User, reasons: str) -> Dispute:
    """It moves the claim as stored, and then refreshes the one given."""
    current = _locked_for(claim, by)
    CLAIM_WORKFLOW.apply(current, "dispute")
    if not (reasons := reasons.strip()):
        raise Refused(Problem(_("Escriba en qué discrepa el asegurado, y por qué."), field="reasons"))
    # An objection ends the wait for one.
    current.contestable_until = None
    _save_move(current, claim, by)
    events.record(current, Event.Kind.DISPUTED, by=by, detail=reasons)
    return Dispute.objects.create(claim=current, reasons=reasons, opened_by=by)


@transaction.atomic
def close_dispute(*, claim: Claim, by: User, decision: str) -> Dispute:
    """The claim's figures stand as they are: a caller with new ones stores them in the same transaction."""
    current = _locked_for(claim, by)
    CLAIM_WORKFLOW.apply(current, "resolve")
    dispute = _open_dispute_of(current)
    if not (decision := decision.strip()):
        raise Refused(Problem(_("Escriba el resultado de la tasación contradictoria."), field="decision"))
    dispute.decision, dispute.closed_on, dispute.closed_by = decision, timezone.localdate(), by
    dispute.save()
    _resume_if_unfinished(current)
    _save_move(current, claim, by)
    events.record(current, Event.Kind.RESOLVED, by=by, detail=decision)
    return dispute


@transaction.atomic
def record_step(
    *, claim: Claim, by: User, step: Step, on: date, experts: Mapping[str, str] | None = None
) -> Dispute:
    """Record the next step, or correct an earlier one. The timeline keeps both entries."""
    require_permission(by, MANAGE_DISPUTES)
    claim = locked_claim(claim)
    dispute = _open_dispute_of(claim)
    names = {field: (experts or {}).get(field, "").strip() for field in step.experts}
    problems = [
        Problem(_("Escriba su nombre, en %(most)d caracteres o menos.") % {"most": LONGEST_NAME}, field=field)
        for field, name in names.items()
        if not 0 < len(name) <= LONGEST_NAME
    ]
    if fault := _fault_in_date(dispute, step, on):
        problems.append(Problem(fault, field="on"))
    if problems:
        raise Refused(problems)
    for field, value in (names | {step.field: on}).items():
        setattr(dispute, field, value)
    dispute.save()
    with speaking(settings.LANGUAGE_CODE):
        detail = " · ".join((step.label, formats.day(on), *names.values()))
    events.record(claim, Event.Kind.DISPUTE_ADVANCED, by=by, detail=detail)
    return dispute


@dataclass(frozen=True)
class Progress:
    step: Step
    done_on: date | None
    due_on: date | None
    """Unknown until the step before is done."""
    is_next: bool

    @property
    def is_overdue(self) -> bool:
        return self.is_next and self.due_on is not None and self.due_on < timezone.localdate()

    @property
    def was_late(self) -> bool:
        return bool(self.done_on and self.due_on and self.done_on > self.due_on)


def progress_of(dispute: Dispute, book: Rulebook) -> list[Progress]:
    """Every step of an open dispute; of a closed one, those that were taken."""
    situation = Situation(book, risk=dispute.claim.risk, module=dispute.claim.declaration.module)
    progress = []
    previous: date | None = dispute.opened_on
    for step in STEPS.values():
        done_on, due_on = getattr(dispute, step.field), None
        if previous and step.deadline:
            due_on = previous + timedelta(situation.find("deadlines", deadline=step.deadline)["days"])
        if done_on or not dispute.closed_on:
            progress.append(Progress(step, done_on, due_on, is_next=bool(previous and not done_on)))
        previous = done_on
    return progress


def _locked_for(claim: Claim, user: User) -> Claim:
    claim = locked_claim(claim)
    is_its_adjuster = claim.adjuster_id == user.pk and user.has_perm("claims.inspect_claim")
    if not (is_its_adjuster or user.has_perm(MANAGE_DISPUTES)):
        raise PermissionDenied
    return claim


def _resume_if_unfinished(claim: Claim) -> None:
    """Upholding an acta of some parcels must not release the others, still unappraised, for approval."""
    if not claim.parcels.exclude(pk__in=claim.damages.values("parcel")).exists():
        return
    CLAIM_WORKFLOW.apply(claim, "reopen")
    if claim.adjuster_id:
        CLAIM_WORKFLOW.apply(claim, "assign")
        if claim.inspections.filter(kind=Inspection.Kind.IMMEDIATE).exists():
            CLAIM_WORKFLOW.apply(claim, "inspect")


def _save_move(current: Claim, given: Claim, by: User) -> None:
    current._history_user = by  # type: ignore[attr-defined]
    current.save(update_fields=["state", "contestable_until"])
    given.state, given.contestable_until = current.state, current.contestable_until


def _open_dispute_of(claim: Claim) -> Dispute:
    if dispute := claim.disputes.filter(closed_on=None).first():
        return dispute
    message = _("El siniestro %(claim)s no tiene abierta ninguna tasación contradictoria.")
    raise Refused(message % {"claim": claim.reference})


def _fault_in_date(dispute: Dispute, step: Step, on: date) -> str:
    fields = list(STEPS)
    place = fields.index(step.field)
    if on > timezone.localdate():
        return _("No puede ser una fecha futura.")
    # The office may learn of a dispute after its first steps, so only the loss bounds the first.
    earliest = getattr(dispute, fields[place - 1]) if place else dispute.claim.occurred_on
    if not earliest:
        return _("Anote antes este trámite: %(step)s.") % {"step": label_of(fields[place - 1])}
    if on < earliest:
        return _("No puede ser anterior al %(day)s.") % {"day": formats.day(earliest)}
    latest = next((getattr(dispute, field) for field in fields[place + 1 :]), None)
    if latest and on > latest:
        return _("No puede ser posterior al trámite siguiente, del %(day)s.") % {"day": formats.day(latest)}
    return ""
