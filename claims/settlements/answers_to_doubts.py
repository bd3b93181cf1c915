"""What a manager does about a doubt that nobody will mend, and sending a draft back."""

from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims import events
from claims.doubt_codes import Code
from claims.doubts.register import refresh_doubts
from claims.doubts.sources import has_entered
from claims.models import Doubt, Event, Settlement
from claims.models.doubts import DOUBT_WORKFLOW, REASON_LENGTH
from claims.models.settlements import SETTLEMENT_WORKFLOW
from claims.settlements.approval import APPROVE
from claims.settlements.drafts import is_stale, settle_declarations
from claims.settlements.season import SeasonJob
from common import formats, reasons
from common.importing.batch import batches
from common.jobs.kinds import Chunk, JobKind, register
from common.jobs.runner import start_job
from common.lookups import Among
from common.models import Job
from common.permissions import require_permission
from common.problems import Refused
from policies.models import Declaration
from policies.services.locks import lock_declarations, locked_declaration
from tariffs.rulebook.steps import Step, as_json
from tariffs.rulebook.vocabulary import Basis

_ACCEPTED_AT_ONCE = 100


def may_answer(user: User, doubt: Doubt) -> bool:
    """Whoever prepares settlements may also answer a manager who sent one back."""
    return user.has_perm(APPROVE) or (doubt.code == Code.SENT_BACK and user.has_perm(SeasonJob.permission))


@transaction.atomic
def accept_doubt(*, doubt: Doubt, reason: str, by: User) -> Doubt:
    """A doubt's facts never change, so its id stands for the very facts that were shown."""
    if refusal := _accept_all([doubt.pk], checked_reason(reason), by)[doubt.pk]:
        raise Refused(refusal)
    return Doubt.objects.get(pk=doubt.pk)


@transaction.atomic
def withdraw_acceptance(*, doubt: Doubt, reason: str, by: User) -> Doubt:
    """The acceptance is kept, closed. Returns the open doubt that follows it, if its facts still stand."""
    require_permission(by, APPROVE)
    reason, declaration = checked_reason(reason), locked_declaration(doubt.declaration_id)
    doubt = Doubt.objects.get(pk=doubt.pk)
    DOUBT_WORKFLOW.apply(doubt, "withdraw")
    doubt.closed_at = timezone.now()
    doubt.save(update_fields=["state", "closed_at"])
    _record(declaration, Event.Kind.DOUBT_REOPENED, doubt, reason, by)
    _follow([doubt])
    refresh_doubts([declaration.pk])
    return declaration.doubts.open().filter(code=doubt.code, subject=doubt.subject).first() or doubt


@transaction.atomic
def send_back(*, settlement: Settlement, reason: str, by: User) -> Doubt:
    """It stops approval until the policy's facts change, or someone answers it."""
    require_permission(by, APPROVE)
    reason, declaration = checked_reason(reason), locked_declaration(settlement.declaration_id)
    settlement = Settlement.objects.get(pk=settlement.pk)
    SETTLEMENT_WORKFLOW.apply(settlement, "send_back")
    if is_stale(settlement):
        raise Refused(gettext("Los datos o la tarifa han cambiado desde el cálculo: hay que recalcularla."))
    refresh_doubts([declaration.pk])
    earlier = declaration.doubts.current().filter(code=Code.SENT_BACK)
    if earlier.open().exists():
        raise Refused(gettext("Este borrador ya está devuelto."))
    earlier.update(state=DOUBT_WORKFLOW.moves["close"].target, closed_at=timezone.now())
    stamp = {"by": by.get_username(), "at": timezone.now(), "how": None}
    fact = Step("sent_back", "", Basis.PRINTED, {"remark": reason, "stamp": stamp}, None)
    events.record(declaration, Event.Kind.SENT_BACK, by=by, detail=reason)
    return declaration.doubts.create(
        code=Code.SENT_BACK,
        facts=as_json([fact]),
        digest=settlement.case_digest,
        at_stake=abs(settlement.amount_due),
    )


@register
class AcceptDoubtsJob(JobKind):
    name = "claims.accept_doubts"
    label = _("Aceptación de reparos")
    permission = APPROVE
    template = "claims/jobs/accept_doubts.html"

    def split(self, job: Job) -> Iterator[Chunk]:
        return (Chunk(ids, len(ids)) for ids in batches(job.params["doubts"], _ACCEPTED_AT_ONCE))

    def work(self, job: Job, payload: list[int]) -> list[dict[str, Any]]:
        try:
            refusals = _accept_all(payload, job.params["reason"], User.objects.get(pk=job.params["manager"]))
        except PermissionDenied:
            refusals = dict.fromkeys(
                payload, gettext("Quien lanzó la tarea ya no tiene permiso para aprobar.")
            )
        rows = Doubt.objects.filter(pk__in=payload).values_list("pk", "declaration__number", "at_stake")
        return [
            {"id": pk, "policy": policy, "amount": str(amount), "reason": refusals[pk]}
            for pk, policy, amount in rows
        ]

    def conclude(self, job: Job, results: list[list[dict[str, Any]]]) -> dict[str, Any]:
        outcomes = [outcome for chunk in results for outcome in chunk]
        accepted = [Decimal(outcome["amount"]) for outcome in outcomes if not outcome["reason"]]
        refused = [outcome for outcome in outcomes if outcome["reason"]]
        return {"accepted": len(accepted), "total": str(sum(accepted)), "refused": refused}


def start_accepting(*, ids: Collection[int], reason: str, by: User) -> Job:
    """One reason can answer only one sort of doubt."""
    require_permission(by, APPROVE)
    reason, chosen = (
        checked_reason(reason),
        dict(Doubt.objects.filter(Among("pk", ids)).values_list("pk", "code")),
    )
    if len(set(chosen.values())) != 1:
        raise Refused(gettext("Elija reparos abiertos de un solo motivo."))
    return start_job(
        AcceptDoubtsJob, by=by, params={"doubts": sorted(chosen), "reason": reason, "manager": by.pk}
    )


def _accept_all(ids: Collection[int], reason: str, by: User) -> dict[int, str]:
    """By id, why each was not accepted; blank if it was."""
    doubts = Doubt.objects.filter(pk__in=ids).select_related("declaration")
    if not all(may_answer(by, doubt) for doubt in doubts):
        raise PermissionDenied
    owners = [declaration.pk for declaration in lock_declarations(doubt.declaration_id for doubt in doubts)]
    refresh_doubts(owners)
    fresh = list(doubts.all())
    refusals = {doubt.pk: bar_to_accepting(doubt, by) for doubt in fresh}
    accepted = [doubt for doubt in fresh if not refusals[doubt.pk]]
    for doubt in accepted:
        DOUBT_WORKFLOW.apply(doubt, "accept")
        doubt.accepted_by, doubt.accepted_at, doubt.reason = by, timezone.now(), reason
        doubt.save()
        _record(doubt.declaration, Event.Kind.DOUBT_ACCEPTED, doubt, reason, by)
    _follow(accepted)
    return refusals


def bar_to_accepting(doubt: Doubt, user: User) -> str:
    if doubt.state == Doubt.State.ACCEPTED:
        return gettext("Este reparo ya está aceptado.")
    if doubt.state == Doubt.State.CLOSED:
        return gettext("Los datos han cambiado, y este reparo ya no está abierto. Revise los de la póliza.")
    if doubt.code == Code.KEPT_ACTA:
        return gettext("Este reparo no se acepta: hay que aplicar el acta, o apartarla.")
    if doubt.code != Code.SENT_BACK and has_entered(user, doubt):
        return gettext("Usted ha anotado alguno de estos datos: debe aceptarlo otra persona.")
    return ""


def _follow(answered: list[Doubt]) -> None:
    """Accepting that a reference has no recinto confirms its penalty, which changes the net."""
    if ids := [doubt.declaration_id for doubt in answered if doubt.code == Code.MISSING_RECINTO]:
        Declaration.objects.mark_changed(ids)
        settle_declarations(ids=ids)


def _record(declaration: Declaration, kind: Event.Kind, doubt: Doubt, reason: str, by: User) -> None:
    detail = f"{Code(doubt.code).source_label} · {formats.euros(doubt.at_stake)} · «{reason}»"
    events.record(declaration, kind, by=by, detail=detail)


def checked_reason(reason: str) -> str:
    return reasons.checked_reason(reason, REASON_LENGTH)
