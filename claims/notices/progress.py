"""A claim's state follows the damages that the office types or loads."""

from collections.abc import Collection

from django.contrib.auth.models import User
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from claims import events
from claims.models import Claim, Damage, Event
from claims.models.claims import AWAITING_APPRAISAL, CLAIM_WORKFLOW
from policies.models import InsuredParcel


def save_claim(claim: Claim, *fields: str, by: User | None, reason: str | None = None) -> None:
    claim._history_user = by  # type: ignore[attr-defined]
    if reason:
        claim._change_reason = reason  # type: ignore[attr-defined]
    claim.save(update_fields=fields or None)


def pending_parcels(claim: Claim) -> QuerySet[InsuredParcel]:
    """Not appraised is not 0 %: a parcel that lost nothing needs a damage that says so."""
    return claim.parcels.filter(~Exists(Damage.objects.filter(claim=claim, parcel=OuterRef("pk"))))


def damages_locked(claim: Claim) -> str:
    """Why the office cannot change this claim's damages; blank if it can."""
    reasons: dict[str, str] = {
        Claim.State.WITHDRAWN: _("El siniestro %(claim)s está anulado y no admite daños."),
        Claim.State.DISPUTED: _(
            "El siniestro %(claim)s está en tasación contradictoria: solo su resultado cambia los daños."
        ),
    }
    return reasons.get(claim.state, "") % {"claim": claim.reference}


def close_appraised(claim_ids: Collection[int], *, by: User | None, reason: str | None = None) -> None:
    """Move on the claims that have no parcel left to appraise. The caller holds their declarations' locks."""
    for claim in Claim.objects.filter(pk__in=claim_ids, state__in=AWAITING_APPRAISAL):
        if not pending_parcels(claim).exists():
            CLAIM_WORKFLOW.apply(claim, "appraise")
            save_claim(claim, "state", by=by, reason=reason)
            events.record(claim, Event.Kind.APPRAISED, by=by)


def reopen(claim: Claim, *, by: User | None, detail: str = "") -> None:
    """Back to its adjuster, if it had one, and with no deadline: the first was met. The caller locks it."""
    CLAIM_WORKFLOW.apply(claim, "reopen")
    if claim.adjuster_id:
        CLAIM_WORKFLOW.apply(claim, "assign")
    claim.inspection_due_on = claim.visit_at = claim.visit_announced_at = None
    # A claim that came in a file has damages but no notified parcels.
    claim.parcels.add(*claim.damages.values_list("parcel", flat=True))
    save_claim(claim, "state", "inspection_due_on", "visit_at", "visit_announced_at", by=by)
    events.record(claim, Event.Kind.REOPENED, by=by, detail=detail)


def reopen_if_pending(claim: Claim, parcel_ids: Collection[int], *, by: User | None) -> bool:
    """Reopen an appraised claim if any of these parcels of its notice has no damage."""
    if CLAIM_WORKFLOW.allows(claim, "reopen") and pending_parcels(claim).filter(pk__in=parcel_ids).exists():
        reopen(claim, by=by)
        return True
    return False
