"""The notice of a loss: registering, amending, withdrawing and reopening it."""

from collections.abc import Collection, Iterator
from datetime import date

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from claims import events
from claims.cases.checks import problems_brought
from claims.doubts.in_case.repeats import DUPLICATE_WITHIN
from claims.locks import locked_claim
from claims.models import Claim, Event
from claims.models.claims import CLAIM_WORKFLOW
from claims.notices.details import fact_in_words, notice_detail, parcel_numbers
from claims.notices.inspection_deadline import inspection_deadline, set_inspection_deadline
from claims.notices.progress import close_appraised, reopen, reopen_if_pending, save_claim
from common.permissions import require_permission
from common.problems import Problem, Refused
from policies.models import Declaration, InsuredParcel
from policies.services.locks import locked_declaration
from tariffs.rulebook.vocabulary import Risk


def similar_claims(declaration: Declaration, risk: str, occurred_on: date) -> QuerySet[Claim]:
    """Claims that may be the same loss, notified twice."""
    days = (occurred_on - DUPLICATE_WITHIN, occurred_on + DUPLICATE_WITHIN)
    return declaration.claims.filter(risk=risk, occurred_on__range=days).exclude(state=Claim.State.WITHDRAWN)


@transaction.atomic
def register_notice(
    *,
    declaration: Declaration,
    parcels: Collection[InsuredParcel],
    risk: str,
    occurred_on: date,
    notified_on: date,
    expected_harvest_on: date | None = None,
    quantity_lost: bool = True,
    remarks: str = "",
    by: User,
) -> Claim:
    """Cover and lateness bar nothing here. The same risk and day add their parcels to the existing claim."""
    require_permission(by, "claims.add_claim")
    declaration = locked_declaration(declaration.pk)
    claim = Claim(
        declaration=declaration,
        state=Claim.State.NOTIFIED,
        risk=risk,
        occurred_on=occurred_on,
        notified_on=notified_on,
        expected_harvest_on=expected_harvest_on,
        quantity_lost=quantity_lost,
        remarks=remarks,
    )
    if problems := list(_problems(claim, parcels)):
        raise Refused(problems)
    if same := _same_loss(claim):
        return _add_parcels(same, claim, parcels, by)
    set_inspection_deadline(claim, inspection_deadline(claim))
    save_claim(claim, by=by)
    claim.parcels.set(parcels)
    events.record(claim, Event.Kind.NOTIFIED, by=by, detail=notice_detail(claim, parcels))
    return claim


def _add_parcels(claim: Claim, notice: Claim, parcels: Collection[InsuredParcel], by: User) -> Claim:
    CLAIM_WORKFLOW.apply(claim, "amend")
    known = {*claim.parcels.values_list("pk", flat=True), *claim.damages.values_list("parcel", flat=True)}
    if not (new := [parcel for parcel in parcels if parcel.pk not in known]):
        message = _("Estas parcelas ya están en el siniestro %(claim)s, de igual riesgo y fecha.")
        raise Refused(Problem(message % {"claim": claim.reference}, field="parcels"))
    claim.parcels.add(*new, through_defaults={"notified_on": notice.notified_on})
    events.record(claim, Event.Kind.NOTIFIED, by=by, detail=notice_detail(notice, new))
    reopened = reopen_if_pending(claim, [parcel.pk for parcel in new], by=by)
    # A deadline that is still running is the sooner one, and stands.
    if reopened or not claim.inspection_due_on:
        set_inspection_deadline(claim, inspection_deadline(notice))
    claim.expected_harvest_on = claim.expected_harvest_on or notice.expected_harvest_on
    claim.quantity_lost |= notice.quantity_lost
    claim.remarks = "\n".join(filter(None, (claim.remarks, notice.remarks)))
    save_claim(claim, by=by)
    return claim


@transaction.atomic
def amend_notice(
    *,
    claim: Claim,
    parcels: Collection[InsuredParcel],
    risk: str,
    occurred_on: date,
    notified_on: date | None,
    expected_harvest_on: date | None,
    quantity_lost: bool,
    remarks: str,
    by: User,
) -> Claim:
    require_permission(by, "claims.change_claim")
    claim = locked_claim(claim)
    CLAIM_WORKFLOW.apply(claim, "amend")
    facts = {
        "risk": risk,
        "occurred_on": occurred_on,
        "notified_on": notified_on,
        "expected_harvest_on": expected_harvest_on,
        "quantity_lost": quantity_lost,
    }
    changed = {name: getattr(claim, name) for name, value in facts.items() if value != getattr(claim, name)}
    remarks_changed = remarks != claim.remarks
    for name, value in (facts | {"remarks": remarks}).items():
        setattr(claim, name, value)
    before, after = set(claim.parcels.all()), set(parcels)
    if problems := [*_problems(claim, parcels), *_amendment_problems(claim, changed, before - after)]:
        raise Refused(problems)
    if changed:
        set_inspection_deadline(claim, inspection_deadline(claim))
    with problems_brought(claim.declaration_id) as problems:
        save_claim(claim, by=by)
    if problems:
        raise Refused(problems)
    claim.parcels.set(parcels)
    if changed or remarks_changed or before != after:
        details = [
            f"{fact_in_words(name, old)} → {fact_in_words(name, facts[name])}"
            for name, old in changed.items()
        ]
        details += [
            f"{sign} {parcel_numbers(some)}"
            for sign, some in (("+", after - before), ("−", before - after))
            if some
        ]
        events.record(claim, Event.Kind.AMENDED, by=by, detail="; ".join(details))
    reopen_if_pending(claim, [parcel.pk for parcel in after - before], by=by)
    if before - after:
        close_appraised([claim.pk], by=by)
    claim.refresh_from_db()
    return claim


@transaction.atomic
def withdraw_claim(*, claim: Claim, reason: str, by: User) -> Claim:
    require_permission(by, "claims.change_claim")
    claim = locked_claim(claim)
    CLAIM_WORKFLOW.apply(claim, "withdraw")
    if has_damages(claim):
        raise Refused(_("No se puede anular un siniestro que tiene daños tasados."))
    save_claim(claim, by=by)
    events.record(claim, Event.Kind.WITHDRAWN, by=by, detail=reason)
    return claim


@transaction.atomic
def reopen_claim(*, claim: Claim, reason: str, by: User) -> Claim:
    require_permission(by, "claims.change_claim")
    claim = locked_claim(claim)
    reopen(claim, by=by, detail=reason)
    return claim


def has_damages(claim: Claim) -> bool:
    return claim.damages.exists() or claim.installation_damages.exists()


def _same_loss(claim: Claim) -> Claim | None:
    similar = similar_claims(claim.declaration, claim.risk, claim.occurred_on)
    return similar.filter(occurred_on=claim.occurred_on).exclude(pk=claim.pk).first()


def _problems(claim: Claim, parcels: Collection[InsuredParcel]) -> Iterator[Problem]:
    if claim.declaration.state != Declaration.State.IN_FORCE:
        yield Problem(_("La póliza %(policy)s no está en vigor.") % {"policy": claim.declaration})
    if claim.risk not in set(Risk):
        yield Problem(_("Elija un riesgo de la lista."), field="risk")
    for name in ("occurred_on", "notified_on"):
        if (day := getattr(claim, name)) and day > timezone.localdate():
            yield Problem(_("No puede ser una fecha futura."), field=name)
    if claim.notified_on and claim.notified_on < claim.occurred_on <= timezone.localdate():
        yield Problem(_("La comunicación no puede ser anterior al siniestro."), field="notified_on")
    if not parcels and claim.state != Claim.State.APPRAISED:
        yield Problem(_("Marque al menos una parcela."), field="parcels")
    if any(parcel.declaration_id != claim.declaration_id for parcel in parcels):
        yield Problem(_("Marque solo parcelas de esta póliza."), field="parcels")


def _amendment_problems(
    claim: Claim, changed: Collection[str], dropped: set[InsuredParcel]
) -> Iterator[Problem]:
    if _same_loss(claim):
        yield Problem(_("Ya existe un siniestro de este riesgo y fecha en la póliza."))
    if "notified_on" in changed and not claim.notified_on and claim.parcels.exists():
        yield Problem(_("Indique el día en que se recibió la comunicación."), field="notified_on")
    if appraised := [
        damage.parcel for damage in claim.damages.filter(parcel__in=dropped).select_related("parcel")
    ]:
        message = _("No se pueden quitar parcelas que tienen daños tasados: %(numbers)s.")
        yield Problem(message % {"numbers": parcel_numbers(set(appraised))}, field="parcels")
