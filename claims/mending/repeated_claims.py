"""Discarding a claim that repeats another."""

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from claims import events
from claims.fieldwork.appraisals import delete_damages
from claims.locks import locked_claim
from claims.models import Claim, Damage, Event, InstallationDamage
from claims.models.claims import CLAIM_WORKFLOW
from claims.notices.moves import similar_claims
from claims.notices.progress import damages_locked, save_claim
from claims.settlements.answers_to_doubts import checked_reason
from claims.settlements.drafts import settle_declarations
from common.permissions import require_permission
from common.problems import Refused
from common.translation import gettext_noop

DISCARD = ("claims.change_claim", "claims.delete_damage", "claims.delete_installationdamage")
_IN_HISTORY = gettext_noop("Descartado por duplicado")


@transaction.atomic
def discard_claim(*, claim: Claim, reason: str, by: User) -> Claim:
    """It ends withdrawn, which frees its risk and day: loading its file again brings the loss back."""
    for permission in DISCARD:
        require_permission(by, permission)
    reason, claim = checked_reason(reason), locked_claim(claim)
    if bar := bar_to_discarding(claim):
        raise Refused(bar)
    delete_damages(claim, by=by, reason=_IN_HISTORY)
    CLAIM_WORKFLOW.apply(claim, "discard")
    save_claim(claim, by=by)
    events.record(claim, Event.Kind.DISCARDED, by=by, detail=reason)
    settle_declarations(ids=[claim.declaration_id])
    return claim


def bar_to_discarding(claim: Claim) -> str:
    if claim.state == Claim.State.WITHDRAWN:
        return _("El siniestro %(claim)s ya está anulado.") % {"claim": claim.reference}
    if locked := damages_locked(claim):
        return locked
    if claim.inspections.exists():
        message = _(
            "El siniestro %(claim)s tiene un acta firmada, y solo otra acta la rectifica. "
            "Si está repetido, descarte el otro."
        )
        return message % {"claim": claim.reference}
    return ""


def twins_of(claim: Claim) -> QuerySet[Claim]:
    return similar_claims(claim.declaration, claim.risk, claim.occurred_on).exclude(pk=claim.pk)


def unrepeated_parcels(claim: Claim) -> list[int]:
    """The numbers of those with a damage that no twin has, and that would be lost with this claim."""
    twins = twins_of(claim)
    crop = Damage.objects.filter(claim__in=twins, parcel=OuterRef("parcel"), guarantee=OuterRef("guarantee"))
    built = InstallationDamage.objects.filter(claim__in=twins, installation=OuterRef("installation"))
    crops, installations = (
        claim.damages.filter(~Exists(crop)),
        claim.installation_damages.filter(~Exists(built)),
    )
    return sorted(
        {
            *crops.values_list("parcel__number", flat=True),
            *installations.values_list("installation__parcel__number", flat=True),
        }
    )
