"""Recording a request to review a yield limit, and its outcome."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from common.exact import rounded
from common.problems import Problem, Refused
from policies.models import Declaration, YieldReview
from policies.models.yields import REVIEW_WORKFLOW
from policies.services.amendments import restore_reviewed_yield
from policies.services.proposals import proposal_of
from policies.services.yields import Changes, change_parcels, limits_of, locked_for, stored_kilos
from policies.underwriting.yields.limits import Limit


@transaction.atomic
def request_review(
    *, declaration: Declaration, parcel: int | None, requested_on: date, grounds: str, by: User
) -> YieldReview:
    """`parcel` is a parcel's number, or None for the farm."""
    declaration = locked_for(declaration, by)
    _refuse_void(declaration)
    limits, problems = _limits_as_requested(declaration), []
    pending = declaration.yield_reviews.filter(state=YieldReview.State.PENDING)
    if parcel is None and not any(limit.pool or limit.is_assigned for limit in limits):
        message = _("Esta explotación no tiene un rendimiento conjunto. Indique el número de la parcela.")
        problems.append(Problem(message, field="parcel"))
    elif parcel is not None and all(limit.parcel.number != parcel for limit in limits):
        problems.append(
            Problem(_("Indique una parcela de la póliza con rendimiento máximo."), field="parcel")
        )
    elif parcel in pending.values_list("parcel__number", flat=True):
        problems.append(Problem(_("Ya tiene una solicitud pendiente. Resuélvala primero."), field="parcel"))
    if requested_on > timezone.localdate():
        problems.append(Problem(_("No puede ser una fecha futura."), field="requested_on"))
    if not grounds.strip():
        problems.append(Problem(_("Indique los motivos de la solicitud."), field="grounds"))
    if problems:
        raise Refused(problems)
    return declaration.yield_reviews.create(
        parcel=None if parcel is None else declaration.parcels.get(number=parcel),
        requested_on=requested_on,
        grounds=grounds.strip(),
        recorded_by=by,
    )


@transaction.atomic
def resolve_review(
    *, review: YieldReview, granted_yield: Decimal | None, resolved_on: date, by: User
) -> YieldReview:
    """With no yield it is rejected. A granted one gives back the kilos cut, up to the new limit."""
    declaration = locked_for(review.declaration, by)
    review = YieldReview.objects.get(pk=review.pk)
    REVIEW_WORKFLOW.apply(review, "reject" if granted_yield is None else "grant")
    if not review.requested_on <= resolved_on <= timezone.localdate():
        raise Refused([Problem(_("Debe estar entre la fecha de la solicitud y hoy."), field="resolved_on")])
    if granted_yield is not None and granted_yield <= 0:
        raise Refused([Problem(_("Debe ser mayor que cero."), field="granted_yield")])
    before = {limit.parcel.number: limit for limit in _limits_as_requested(declaration)}
    review.granted_yield, review.resolved_on, review.resolved_by = granted_yield, resolved_on, by
    review.save()
    if granted_yield is not None:
        _apply_grant(declaration, before, by)
    return review


def _apply_grant(declaration: Declaration, before: dict[int, Limit], by: User) -> None:
    _refuse_void(declaration)
    if declaration.state == Declaration.State.ISSUED:
        raise Refused(_("La póliza está pendiente de pago. Registre la concesión cuando entre en vigor."))
    insured = dict(declaration.parcels.values_list("number", "insured_kg"))
    changes: Changes = {}
    kilos: dict[int, Decimal] = {}
    for limit in _limits_as_requested(declaration):
        number, allowed = limit.parcel.number, rounded(limit.allowed_kg, 2)
        if (limit.kg_ha, limit.pool) != (before[number].kg_ha, before[number].pool):
            changes[number] = {"ceiling_kg": stored_kilos(limit.ceiling_kg)}
            if allowed > insured[number]:
                kilos[number] = allowed
    is_draft = declaration.state == Declaration.State.DRAFT
    if is_draft:
        for number, allowed in kilos.items():
            changes[number]["insured_kg"] = allowed
    change_parcels(declaration, changes, by=by, reason=gettext_noop("Revisión de rendimiento"))
    if kilos and not is_draft:
        restore_reviewed_yield(declaration=declaration, kilos=kilos, by=by)


def _limits_as_requested(declaration: Declaration) -> list[Limit]:
    """The limits on the kilos that the holder asked for, before any cut."""
    proposal = proposal_of(declaration)
    asked = dict(declaration.parcels.values_list("number", "requested_kg"))
    parcels = tuple(
        replace(parcel, quantity=max(parcel.quantity, Fraction(asked[parcel.number] or 0)))
        for parcel in proposal.parcels
    )
    return limits_of(declaration, replace(proposal, parcels=parcels))


def _refuse_void(declaration: Declaration) -> None:
    if declaration.state == Declaration.State.VOID:
        raise Refused(_("La póliza es nula: no admite revisiones."))
