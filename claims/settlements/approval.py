"""Approving settlements: who may, what holds one back, and its number."""

from decimal import Decimal

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from claims import events
from claims.cases.stored import CaseData, case_of
from claims.doubts.register import open_doubts
from claims.doubts.wording import doubt_in_brief
from claims.models import (
    Appraisal,
    ApprovalLimit,
    Claim,
    Damage,
    Event,
    Findings,
    InstallationDamage,
    Settlement,
)
from claims.models.claims import AWAITING_APPRAISAL
from claims.models.settlements import SETTLEMENT_WORKFLOW
from claims.settlements.drafts import is_stale_for
from claims.settlements.headings import heading_to_keep
from common import formats
from common.permissions import require_permission
from common.problems import Problem, Refused
from policies.models import Declaration
from policies.services.locks import locked_declaration
from policies.signals import money_moved

APPROVE = "claims.approve_settlement"


@transaction.atomic
def approve(*, settlement: Settlement, by: User) -> Settlement:
    """Number and freeze a draft. Its PDF is kept the first time `settlement_pdf` makes it."""
    require_permission(by, APPROVE)
    declaration = locked_declaration(settlement.declaration_id)
    settlement = Settlement.objects.get(pk=settlement.pk)
    SETTLEMENT_WORKFLOW.apply(settlement, "approve")
    if reasons := holds(settlement) + bars(settlement, by):
        raise Refused(map(Problem, reasons))
    settlement.heading = heading_to_keep(declaration.pk)
    settlement.approved_by, settlement.approved_at = by, timezone.now()
    settlement.take_number()
    settlement.save()
    detail = f"{settlement.reference} · {formats.euros(settlement.amount_due)}"
    events.record(declaration, Event.Kind.APPROVED, by=by, detail=detail)
    declaration.advances.outstanding().update(deducted_in=settlement)
    money_moved.send(Declaration, ids=[declaration.pk])
    return settlement


def holds(settlement: Settlement) -> list[str]:
    """Why nobody can approve this draft yet."""
    case = case_of(settlement.declaration)
    return [*waits(settlement, case), *map(doubt_in_brief, open_doubts(settlement.declaration_id, case))]


def waits(settlement: Settlement, case: CaseData) -> list[str]:
    """Those holds that no manager can lift."""
    reasons = []
    if is_stale_for(settlement, case, settlement.declaration.plan.current_version()):
        reasons.append(_("Los datos o la tarifa han cambiado desde el cálculo: hay que recalcularla."))
    claims = list(settlement.declaration.claims.exclude(state=Claim.State.WITHDRAWN))
    if not claims and not settlement.corrects_id:
        reasons.append(_("La póliza no tiene ningún siniestro que liquidar."))
    for claim in claims:
        words = {
            "claim": claim.reference,
            "risk": claim.get_risk_display(),
            "day": formats.day(claim.occurred_on),
        }
        if claim.state in AWAITING_APPRAISAL:
            reasons.append(_("El siniestro %(claim)s (%(risk)s, %(day)s) tiene parcelas sin tasar.") % words)
        elif claim.state == Claim.State.DISPUTED:
            reasons.append(
                _("El siniestro %(claim)s (%(risk)s, %(day)s) está en tasación contradictoria.") % words
            )
        elif claim.contestable_until and claim.contestable_until > timezone.now():
            until = f"{timezone.localtime(claim.contestable_until):%d/%m/%Y %H:%M}"
            message = _("El asegurado no firmó el acta de %(claim)s, y puede oponerse hasta el %(until)s.")
            reasons.append(message % (words | {"until": until}))
    return reasons


def bars(settlement: Settlement, user: User) -> list[str]:
    """Why this user, in particular, cannot."""
    reasons = []
    if has_appraised(user, settlement.declaration):
        reasons.append(_("Usted ha intervenido en la tasación: debe aprobarla otra persona."))
    # The whole net counts, or a large sum could pass as a series of small corrections.
    if excess := over_limit(max(settlement.net, -settlement.amount_due), user):
        reasons.append(excess)
    return reasons


def over_limit(amount: Decimal, user: User) -> str:
    """Blank if the user may approve that much."""
    if amount <= (limit := approval_limit(user)):
        return ""
    message = _("El importe, %(amount)s, supera su límite de aprobación de %(limit)s.")
    return message % {"amount": formats.euros(amount), "limit": formats.euros(limit)}


def approval_limit(user: User) -> Decimal:
    own = ApprovalLimit.objects.filter(user=user).first()
    return own.amount if own else settings.APPROVAL_LIMIT


def has_appraised(user: User, declaration: Declaration) -> bool:
    """Signing, typing or uploading any of its appraisal data all count."""
    signed = (Event.Kind.INSPECTED, Event.Kind.APPRAISED, Event.Kind.RESOLVED, Event.Kind.ACTA_APPLIED)
    claims, parcels = declaration.claims.values("pk"), declaration.parcels.values("pk")
    traces = (
        declaration.events.filter(by=user, kind__in=signed),
        Damage.history.filter(history_user=user, claim_id__in=claims),
        InstallationDamage.history.filter(history_user=user, claim_id__in=claims),
        Appraisal.history.filter(history_user=user, parcel_id__in=parcels),
        Findings.history.filter(history_user=user, declaration_id=declaration.pk),
    )
    return any(trace.exists() for trace in traces)
