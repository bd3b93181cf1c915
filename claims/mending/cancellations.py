"""Cancelling a policy that was issued or loaded by mistake. It takes two people."""

from collections.abc import Collection
from typing import Any, cast

from django.contrib.auth.models import User
from django.db import transaction
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext as _

from claims.mending.annulments import move_policy
from claims.mending.cancellation_effects import effects_of
from claims.models import Cancellation, Event
from claims.models.cancellations import CANCELLATION_WORKFLOW
from common.lookups import Among
from common.permissions import require_permission
from common.problems import Refused
from common.reasons import checked_reason
from policies.models import CollectionEvent, Declaration
from policies.models.declarations import DECLARATION_WORKFLOW
from policies.services import charges
from policies.services.cancelled_premiums import is_squared, square_premium
from policies.services.locks import locked_declaration
from policies.services.reissues import draft_copy
from policies.signals import money_moved

ASK = "claims.add_cancellation"
CONFIRM = "claims.confirm_cancellation"


@transaction.atomic
def request_cancellation(
    *, declaration: Declaration, reason: str, by: User, reissue: bool = False
) -> Cancellation:
    """The policy's payments are held until it is confirmed or dropped."""
    require_permission(by, ASK)
    reason, declaration = checked_reason(reason), locked_declaration(declaration.pk)
    if bar := bar_to_requesting(declaration):
        raise Refused(bar)
    return declaration.cancellations.create(reason=reason, reissue=reissue, asked_by=by)


@transaction.atomic
def confirm_cancellation(*, cancellation: Cancellation, seal: str, by: User) -> Cancellation:
    """`seal` is that of the `Effects` that were shown."""
    require_permission(by, CONFIRM)
    declaration = locked_declaration(cancellation.declaration_id)
    cancellation = Cancellation.objects.get(pk=cancellation.pk)
    if bar := bar_to_confirming(cancellation, by):
        raise Refused(bar)
    if (effects := effects_of(declaration)).seal != seal:
        raise Refused(
            _("Las cifras han cambiado desde que se mostraron. No se ha cancelado nada: revíselas.")
        )
    cancellation.figures = effects.figures
    cancellation.refund = square_premium(declaration, by=by)
    charges.log(declaration, CollectionEvent.Kind.ANNULLED, cancellation.reason, by=by)
    if cancellation.reissue:
        cancellation.replacement = draft_copy(declaration, by=by)
    _decide(cancellation, "confirm", by)
    move_policy(declaration, "annul", Event.Kind.POLICY_ANNULLED, cancellation.reason, by)
    return cancellation


@transaction.atomic
def drop_cancellation(*, cancellation: Cancellation, reason: str, by: User) -> Cancellation:
    require_permission(by, ASK)
    locked_declaration(cancellation.declaration_id)
    cancellation = Cancellation.objects.get(pk=cancellation.pk)
    cancellation.drop_reason = checked_reason(reason)
    _decide(cancellation, "drop", by)
    return cancellation


def bar_to_cancelling(declaration: Declaration) -> str:
    if DECLARATION_WORKFLOW.allows(declaration, "annul"):
        return ""
    return _("Solo se cancela una póliza emitida o en vigor, y %(policy)s no lo está.") % {
        "policy": declaration
    }


def bar_to_requesting(declaration: Declaration) -> str:
    if declaration.cancellations.pending().exists():
        return _("Ya se ha pedido cancelar esta póliza. Falta confirmar o descartar esa petición.")
    return bar_to_cancelling(declaration)


def bar_to_confirming(cancellation: Cancellation, user: User) -> str:
    if cancellation.state != Cancellation.State.PENDING:
        return _("Esta petición ya está resuelta.")
    if cancellation.asked_by_id == user.pk:
        return _("Usted pidió esta cancelación: debe confirmarla otra persona.")
    return bar_to_cancelling(cancellation.declaration)


@receiver(money_moved)
def follow_cash(ids: Collection[int], **_signal: Any) -> None:
    """A debit can come back after the cancellation. The refund is then issued anew for what is left."""
    void = Cancellation.objects.confirmed().filter(
        Among("declaration", ids), declaration__state=Declaration.State.VOID
    )
    for cancellation in void:
        if not is_squared(cancellation.declaration_id):
            refund = square_premium(cancellation.declaration, by=cast(User, cancellation.decided_by))
            cancellation.refund = refund or cancellation.refund
            cancellation.save(update_fields=["refund"])
            money_moved.send(Declaration, ids=[cancellation.declaration_id])


def _decide(cancellation: Cancellation, move: str, by: User) -> None:
    CANCELLATION_WORKFLOW.apply(cancellation, move)
    cancellation.decided_by, cancellation.decided_at = by, timezone.now()
    cancellation.save()
