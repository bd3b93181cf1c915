"""Approving and withdrawing advances, and deducting them from a settlement."""

from dataclasses import dataclass
from decimal import Decimal

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from claims import events
from claims.doubts.register import refresh_doubts
from claims.doubts.wording import doubt_in_brief
from claims.engine import ENGINE_VERSION
from claims.models import Advance, Claim, Event, Settlement
from claims.settlements.advance_ceiling import Ceiling, advance_ceiling, doubts_on_advances, waiting_claims
from claims.settlements.approval import APPROVE, approval_limit, has_appraised
from common import formats
from common.permissions import require_permission
from common.problems import Problem, Refused
from common.reasons import checked_reason
from policies.models import Declaration
from policies.services.locks import locked_declaration
from policies.signals import money_moved


@transaction.atomic
def approve_advance(*, declaration: Declaration, amount: Decimal, by: User) -> Advance:
    require_permission(by, APPROVE)
    declaration = locked_declaration(declaration.pk)
    ceiling = advance_ceiling(declaration)
    if reasons := bars_to_advancing(declaration, ceiling, by):
        raise Refused(map(Problem, reasons))
    if not (amount.is_finite() and 0 < amount <= ceiling.amount and amount == round(amount, 2)):
        message = _("Indique un importe en euros y céntimos, mayor que cero y de %(most)s como mucho.")
        raise Refused(Problem(message % {"most": formats.euros(ceiling.amount)}, field="amount"))
    # The running total counts, or a large sum could pass as a series of small advances.
    if (total := ceiling.standing + amount) > (limit := approval_limit(by)):
        message = _("Lo aprobado en la póliza sumaría %(amount)s, y su límite de aprobación es de %(limit)s.")
        words = {"amount": formats.euros(total), "limit": formats.euros(limit)}
        raise Refused(Problem(message % words, field="amount"))
    advance = Advance(
        declaration=declaration,
        amount=amount,
        appraised=ceiling.appraised,
        case=ceiling.case,
        version=ceiling.version,
        declaration_revision=declaration.revision,
        engine_version=ENGINE_VERSION,
        approved_by=by,
    )
    advance.take_number()
    advance.save()
    _record(advance, Event.Kind.ADVANCED, by=by)
    return advance


@transaction.atomic
def withdraw_advance(*, advance: Advance, reason: str, by: User) -> Advance:
    """If it has been paid, the holder then owes it."""
    require_permission(by, APPROVE)
    reason = checked_reason(reason)
    locked_declaration(advance.declaration_id)
    advance = Advance.objects.get(pk=advance.pk)
    if bar := bar_to_withdrawing(advance):
        raise Refused(bar)
    advance.withdrawn_at = timezone.now()
    advance.save(update_fields=["withdrawn_at"])
    _record(advance, Event.Kind.ADVANCE_WITHDRAWN, reason, by=by)
    return advance


def is_worth_offering(declaration: Declaration) -> bool:
    """Whether one claim is appraised for good while another waits. It settles nothing."""
    if declaration.state != Declaration.State.IN_FORCE or not (waiting := waiting_claims(declaration.pk)):
        return False
    others = declaration.claims.exclude(pk__in=[claim.pk for claim in waiting])
    return others.filter(state=Claim.State.APPRAISED).exists()


def bars_to_advancing(declaration: Declaration, ceiling: Ceiling, user: User) -> list[str]:
    """Whatever the amount."""
    refresh_doubts([declaration.pk])
    reasons = [doubt_in_brief(doubt) for doubt in doubts_on_advances(declaration.pk)]
    if not ceiling.waiting:
        reasons.append(_("La liquidación no espera a ningún siniestro: apruébela, en vez de anticiparla."))
    elif not ceiling.amount:
        reasons.append(_("No queda nada tasado en firme por parcela que se pueda anticipar."))
    if has_appraised(user, declaration):
        reasons.append(_("Usted ha intervenido en la tasación: debe aprobar el anticipo otra persona."))
    return reasons


def bar_to_withdrawing(advance: Advance) -> str:
    if advance.withdrawn_at:
        return _("Este anticipo ya está retirado.")
    if advance.deducted_in_id:
        return _("Este anticipo ya se dedujo de una liquidación. Rectifique esa liquidación.")
    return ""


@dataclass(frozen=True)
class Deduction:
    advances: list[Advance]
    left: Decimal
    """Negative, it is to be recovered."""


def deduction_of(settlement: Settlement) -> Deduction:
    """The advances that its approval deducted or, for a draft, would deduct."""
    is_draft = settlement.state == Settlement.State.DRAFT
    found = settlement.declaration.advances.outstanding() if is_draft else settlement.advances.all()
    advances = list(found.defer("case").order_by("number"))
    return Deduction(advances, settlement.amount_due - sum(advance.amount for advance in advances))


def _record(advance: Advance, kind: Event.Kind, *details: str, by: User) -> None:
    detail = " · ".join((advance.reference, formats.euros(advance.amount), *details))
    events.record(advance.declaration, kind, by=by, detail=detail)
    money_moved.send(Declaration, ids=[advance.declaration_id])
