"""What a person does with a line. Each step also needs the permission of what it changes."""

from collections.abc import Collection

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from banking import alarms, effects
from banking.candidates import candidate_named
from banking.loads import look_into
from banking.models import LINE_WORKFLOW, BankLine
from banking.notes import Note
from banking.rules import Verdict
from banking.sides import Order, batch_of, side_of, undo_send_back
from common.lookups import Among
from common.permissions import require_permission
from common.problems import Refused
from common.reasons import checked_reason

MATCH = "banking.match_bankline"
Effect, State = BankLine.Effect, BankLine.State


def permission_over(line: BankLine) -> str:
    """What it takes, besides `MATCH`, to move the line from where it is."""
    if line.state == State.ALARM:
        return effects.permission_for(Effect.RESTORATION, alarms.subject_of(line))
    return (
        effects.permission_for(line.effect, effects.record_of(line)) if line.effect else line.needs
    ) or MATCH


@transaction.atomic
def match_line(*, line: BankLine, target: str, by: User) -> BankLine:
    """`target` is that of a `Candidate`."""
    line = _taken(line, "match", by)
    effects.lock_records([candidate_named(line, target).verdict])
    verdict = candidate_named(line, target).verdict
    require_permission(
        by, effects.permission_for(verdict.effect or Effect.RESTORATION, verdict.record) or MATCH
    )
    effects.carry_out(line, verdict, by)
    return line


@transaction.atomic
def set_aside(*, line: BankLine, reason: str, by: User) -> BankLine:
    """It is none of ours, such as a fee. For an alarm: it was a false one."""
    line = _taken(line, "set_aside", by, checked_reason(reason))
    if line.state == State.ALARM:
        alarms.lift_holds(line, line.reason)
    effects.mark(line, Verdict(), state=State.SET_ASIDE)
    return line


@transaction.atomic
def set_aside_all(*, ids: Collection[int], reason: str, by: User) -> int:
    """An alarm is never set aside along with others."""
    effects.lock_lines()
    lines = list(BankLine.objects.filter(Among("pk", ids)))
    if any(line.state != State.UNMATCHED or not by.has_perm(permission_over(line)) for line in lines):
        raise Refused(_("Elija solo apuntes sin conciliar que no esperen a otra persona."))
    return len([set_aside(line=line, reason=reason, by=by) for line in lines])


@transaction.atomic
def unmatch_line(*, line: BankLine, reason: str, by: User) -> BankLine:
    line = _taken(line, "unmatch", by, checked_reason(reason))
    if line.note == Note.ITEMISED:
        raise Refused(str(Note.ITEMISED.label))
    if line.effect:
        effects.lock_records([Verdict(effects.record_of(line))])
        line = _taken(line, "unmatch", by, line.reason)
        effects.undo(line, line.reason, by)
    effects.mark(line, Verdict(note=Note.UNDONE))
    return line


@transaction.atomic
def resolve_alarm(*, line: BankLine, reason: str, by: User) -> BankLine:
    """The bank is right. This resolves every alarm on the same subject, and lifts their holds."""
    line = _taken(line, "resolve", by, checked_reason(reason))
    effects.lock_records([Verdict(subject := alarms.subject_of(line))])
    subject.refresh_from_db()
    if isinstance(subject, Order):
        if subject.state == "returned":
            undo_send_back(subject, reason=line.reason, by=by)
    elif subject.state == "cancelled":
        side_of(subject).restore(batch=subject, reason=line.reason, by=by)
    effects.confirm(batch_of(subject))
    for other in alarms.alarms_like(line):
        effects.mark(other, Verdict(effects.record_of(other), Effect.CONFIRMATION))
    alarms.lift_holds(line, line.reason)
    effects.mark(line, Verdict(subject, Effect.RESTORATION))
    return line


@transaction.atomic
def retry_lines(*, by: User) -> int:
    """Look again into the unmatched lines that nobody has decided on. Returns how many left the list."""
    require_permission(by, MATCH)
    effects.lock_lines()
    untouched = BankLine.objects.filter(state=State.UNMATCHED, decided_at=None)
    lines = look_into(list(untouched.values_list("pk", flat=True)), by)
    return sum(line.state != State.UNMATCHED for line in lines)


def _taken(line: BankLine, move: str, by: User, reason: str = "") -> BankLine:
    """As it is now, locked, and signed but not yet saved."""
    require_permission(by, MATCH)
    effects.lock_lines()
    line = BankLine.objects.get(pk=line.pk)
    LINE_WORKFLOW.apply(line, move)
    require_permission(by, permission_over(line))
    line.decided_by, line.decided_at, line.reason = by, timezone.now(), reason
    return line
