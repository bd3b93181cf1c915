"""Who inspects a claim, and when."""

from collections.abc import Collection
from datetime import datetime, timedelta

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Case, DateField, F, Q, QuerySet, When
from django.db.models.functions import Coalesce, TruncDate
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from claims import events
from claims.locks import locked_claim
from claims.models import Event
from claims.models.claims import AWAITING_APPRAISAL, CLAIM_WORKFLOW, Claim
from claims.notices.inspection_deadline import deadline_row
from claims.notices.progress import save_claim
from common.permissions import require_permission
from common.problems import Problem, Refused
from policies.services.locks import lock_declarations
from tariffs.rulebook.vocabulary import Deadline

ASSIGN = "claims.assign_claim"
INSPECT = "claims.inspect_claim"
OPEN = (*AWAITING_APPRAISAL, Claim.State.DISPUTED)
AWAITING_INSPECTION = (Claim.State.NOTIFIED, Claim.State.ASSIGNED)


def by_urgency(claims: QuerySet[Claim]) -> QuerySet[Claim]:
    """Open claims first, by the day of their visit or deadline, whichever comes sooner."""
    visit_on = TruncDate("visit_at")
    # Once the immediate inspection is signed its deadline is met, and the harvest sets the pace.
    due_on = Case(
        When(state__in=AWAITING_INSPECTION, then="inspection_due_on"),
        output_field=DateField(),
    )
    return claims.alias(
        closed=Case(When(state__in=OPEN, then=0), default=1),
        due_on=due_on,
        urgent_on=Case(
            When(due_on__lt=visit_on, then="due_on"),
            default=Coalesce(visit_on, "due_on", "expected_harvest_on"),
        ),
    ).order_by("closed", F("urgent_on").asc(nulls_last=True), F("visit_at").asc(nulls_last=True), "pk")


def overdue(path: str = "") -> Q:
    """Claims not inspected by their deadline. `path` leads to them from another model, as `claims__`."""
    return Q(
        (f"{path}state__in", AWAITING_INSPECTION), (f"{path}inspection_due_on__lt", timezone.localdate())
    )


def is_overdue(claim: Claim) -> bool:
    due_on = claim.inspection_due_on
    return claim.state in AWAITING_INSPECTION and due_on is not None and due_on < timezone.localdate()


def adjusters() -> QuerySet[User]:
    allowed = User.objects.with_perm(INSPECT, backend="django.contrib.auth.backends.ModelBackend")
    return allowed.order_by("first_name", "last_name", "username")


def name_of(user: User) -> str:
    return user.get_full_name() or user.username


@transaction.atomic
def assign_adjuster(
    *, claims: Collection[Claim], adjuster: User, by: User, only_unassigned: bool = False
) -> int:
    """All or none. Returns how many changed hands."""
    require_permission(by, ASSIGN)
    if not adjuster.has_perm(INSPECT):
        raise Refused(Problem(_("Elija un usuario activo que pueda peritar."), field="adjuster"))
    lock_declarations({claim.declaration_id for claim in claims})
    current = Claim.objects.filter(pk__in=[claim.pk for claim in claims]).select_related("declaration")
    moving = (
        current.filter(adjuster=None, state__in=OPEN)
        if only_unassigned
        else current.exclude(adjuster=adjuster)
    )
    for claim in moving:
        CLAIM_WORKFLOW.apply(claim, "reassign" if CLAIM_WORKFLOW.allows(claim, "reassign") else "assign")
        claim.adjuster = adjuster
        save_claim(claim, "state", "adjuster", by=by)
        events.record(claim, Event.Kind.ASSIGNED, by=by, detail=name_of(adjuster))
    return len(moving)


def may_announce(user: User, claim: Claim) -> bool:
    return user.has_perm(ASSIGN) or (claim.adjuster_id == user.pk and user.has_perm(INSPECT))


@transaction.atomic
def announce_visit(*, claim: Claim, visit_at: datetime, grower_agreed: bool = False, by: User) -> Claim:
    """Record that the grower has just been told of a visit."""
    claim = locked_claim(claim)
    if not may_announce(by, claim):
        raise PermissionDenied
    CLAIM_WORKFLOW.apply(claim, "announce_visit")
    if not claim.adjuster_id:
        raise Refused(_("Asigne un perito antes de avisar de la visita."))
    now, row = timezone.now(), deadline_row(claim, Deadline.VISIT_NOTICE)
    if visit_at < now:
        raise Refused(Problem(_("La visita no puede ser en el pasado."), field="visit_at"))
    detail = _moment(visit_at)
    if visit_at < (earliest := now + timedelta(row["days"])):
        if not grower_agreed:
            message = _(
                "Hay que avisar con %(hours)d horas (%(clause)s): elija un momento posterior al "
                "%(earliest)s, o indique que el asegurado acepta un plazo menor."
            ) % {"hours": 24 * row["days"], "clause": row.citation, "earliest": _moment(earliest)}
            raise Refused(Problem(message, field="visit_at"))
        detail += " · " + gettext_noop("plazo menor acordado con el asegurado")
    claim.visit_at, claim.visit_announced_at = visit_at, now
    save_claim(claim, "visit_at", "visit_announced_at", by=by)
    events.record(claim, Event.Kind.VISIT_ANNOUNCED, by=by, detail=detail)
    return claim


def _moment(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%d/%m/%Y %H:%M}"
