"""Annulling a policy that a file put in force by mistake, and putting it in force again."""

from functools import partial

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from claims import events
from claims.doubts.in_records.recintos import rival_policies
from claims.doubts.register import refresh_doubts
from claims.models import Event
from claims.models.settlements import BULKY_FIELDS
from claims.settlements.answers_to_doubts import checked_reason
from claims.settlements.drafts import settle_declarations
from common import formats
from common.permissions import require_permission
from common.problems import Refused
from policies.models import Declaration, Receipt
from policies.services.cancelled_premiums import cash_collected
from policies.services.charges import move_declaration
from policies.services.collection import ISSUE
from policies.services.locks import locked_declaration
from policies.signals import money_moved

ANNUL = ISSUE


@transaction.atomic
def annul_policy(*, declaration: Declaration, reason: str, by: User) -> Declaration:
    """Its claims stay as they are, so that putting it in force again loses nothing."""
    require_permission(by, ANNUL)
    reason, declaration = checked_reason(reason), locked_declaration(declaration.pk)
    if bar := bar_to_annulling(declaration):
        raise Refused(bar)
    return move_policy(declaration, "annul", Event.Kind.POLICY_ANNULLED, reason, by)


@transaction.atomic
def reinstate_policy(*, declaration: Declaration, reason: str, by: User) -> Declaration:
    require_permission(by, ANNUL)
    reason, declaration = checked_reason(reason), locked_declaration(declaration.pk)
    if bar := bar_to_reinstating(declaration):
        raise Refused(bar)
    return move_policy(declaration, "reinstate", Event.Kind.POLICY_REINSTATED, reason, by)


def has_premium(declaration: Declaration) -> bool:
    return declaration.receipts.filter(kind=Receipt.Kind.PREMIUM).exists()


def bar_to_annulling(declaration: Declaration) -> str:
    if declaration.state != Declaration.State.IN_FORCE:
        return _("La póliza %(policy)s no está en vigor.") % {"policy": declaration}
    if money := _money_in_the_way(declaration):
        way_out = _("Con «Pedir la cancelación», en la página de la póliza, la cancelan dos personas.")
        return f"{money} {way_out}"
    return ""


def _money_in_the_way(declaration: Declaration) -> str:
    if has_premium(declaration):
        return _("Esta póliza se emitió con su recibo de prima. Solo se anulan así las cargadas por fichero.")
    if receipt := declaration.receipts.filter(state=Receipt.State.DUE).first():
        return _("%(receipt)s está pendiente. Anote antes su pago o su impago.") % {"receipt": receipt}
    if (cash := cash_collected(declaration.pk)) > 0:
        return _("Tiene recibos cobrados por %(amount)s, que habría que devolver.") % {
            "amount": formats.euros(cash)
        }
    if advance := declaration.advances.outstanding().first():
        return _("Tiene aprobado el anticipo %(reference)s.") % {"reference": advance.reference}
    # A void policy is never settled again, so nothing could take back later what was approved.
    last = declaration.settlements.exclude(number=None).defer(*BULKY_FIELDS).order_by("number").last()
    if last and last.net:
        message = _(
            "Su liquidación %(reference)s reconoce %(amount)s. Si la otra póliza no tiene nada aprobado, "
            "anule esa. Si no, descarte antes los siniestros de esta, o borre sus daños, y haga aprobar la "
            "rectificación que la deja en cero: así lo aprobado no se paga, y lo pagado queda por reintegrar."
        )
        return message % {"reference": last.reference, "amount": formats.euros(last.net)}
    return ""


def bar_to_reinstating(declaration: Declaration) -> str:
    if declaration.state != Declaration.State.VOID:
        return _("La póliza %(policy)s no está anulada.") % {"policy": declaration}
    cancelled = declaration.cancellations.confirmed()
    if cancelled.exclude(refund=None).exists() or (cancelled.exists() and has_premium(declaration)):
        return _("Esta póliza se canceló con sus recibos, y no puede volver a ponerse en vigor. Emita otra.")
    if has_premium(declaration):
        return _("Es nula por impago. Si se anotó por error, deshaga la devolución o el impago en su recibo.")
    return ""


def annulments_of(declaration: Declaration) -> QuerySet[Event]:
    kinds = (Event.Kind.POLICY_ANNULLED, Event.Kind.POLICY_REINSTATED)
    return declaration.events.filter(kind__in=kinds).select_related("by")


def rivals_of(declaration: Declaration) -> list[Declaration]:
    return rival_policies([declaration]).get(declaration.pk, [])


def move_policy(declaration: Declaration, move: str, kind: Event.Kind, reason: str, by: User) -> Declaration:
    move_declaration(declaration, move, by=by)
    events.record(declaration, kind, by=by, detail=reason)
    if declaration.claims.exists() or declaration.settlements.exists():
        settle_declarations(ids=[declaration.pk])
    # Their locks can be taken only once this one is released.
    if rivals := [rival.pk for rival in rivals_of(declaration)]:
        transaction.on_commit(partial(refresh_doubts, rivals), robust=True)
    money_moved.send(Declaration, ids=[declaration.pk])
    return declaration
