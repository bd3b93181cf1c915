"""Judging and pricing a request to amend a policy. Nothing is stored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from common.exact import ZERO
from common.fingerprints import digest_of
from common.permissions import require_permission
from common.problems import Problem, Refused
from policies.models import Amendment, Declaration, PaymentTerms
from policies.models.amendments import AmendedParcel
from policies.models.declarations import DECLARATION_WORKFLOW
from policies.services.amended_parcels import give_their_past, shift_parcels
from policies.services.amendment_lines import Request, lines_of
from policies.services.locks import locked_declaration
from policies.services.losses import parcels_with_loss
from policies.services.objections import objections_of
from policies.services.particulars import particulars_of
from policies.services.proposals import proposal_of
from policies.services.receipts import current_version, premium_receipt, proposal_under
from policies.underwriting.adjustment import difference, plain_step, refund
from policies.underwriting.amendments import Change, Offer
from policies.underwriting.premium import Quote, quote
from policies.underwriting.proposal import Objection
from policies.underwriting.windows import subscription_window
from tariffs.models import PlanVersion
from tariffs.rulebook.phrasebook import StepData
from tariffs.rulebook.steps import as_json, step
from tariffs.rulebook.tables.amendments import AmendmentKind, Insurance

AMEND = "policies.add_amendment"


@dataclass(frozen=True)
class Review:
    lines: list[AmendedParcel]
    amount: Decimal
    steps: list[StepData]
    quote: Quote
    """Of the insurance once amended."""
    particulars: dict[str, Any]
    version: PlanVersion
    unofficial: bool
    pay_by: date | None
    warnings: list[str]

    @property
    def digest(self) -> str:
        return digest_of([self.lines, self.steps])


def offers_of(declaration: Declaration) -> list[Offer]:
    """What the policy admits, whether or not its deadline has passed."""
    if not DECLARATION_WORKFLOW.allows(declaration, "amend"):
        return []
    policy, waiting = proposal_of(declaration), _waiting_ends_on(declaration)
    offers = (Offer(kind, insurance, policy, waiting) for kind in AmendmentKind for insurance in Insurance)
    return [offer for offer in offers if offer.deadlines()]


@transaction.atomic
def review_amendment(*, declaration: Declaration, request: Request, by: User) -> Review:
    """Refuses with every objection. The change is tried on the real parcels and rolled back."""
    require_permission(by, AMEND)
    declaration = locked_declaration(declaration.pk)
    DECLARATION_WORKFLOW.apply(declaration, "amend")
    if declaration.amendments.filter(state=Amendment.State.PENDING).exists():
        raise Refused(_("Hay otra solicitud pendiente de pago. Cóbrela o retírela antes."))
    lines = lines_of(declaration, request)
    offer = Offer(request.kind, request.insurance, proposal_of(declaration), _waiting_ends_on(declaration))
    receipt = premium_receipt(declaration)
    version = receipt.version if receipt else current_version(declaration)
    unchanged = proposal_under(declaration, version)
    with transaction.atomic():
        objections = _try_out(declaration, request, lines, by)
        parcels = {parcel.number: parcel for parcel in proposal_of(declaration).parcels}
        changed = proposal_under(declaration, version)
        particulars = particulars_of(declaration, changed.facts.book)
        transaction.set_rollback(True)

    changes = [Change(parcels[line.parcel], Fraction(line.before), Fraction(line.after)) for line in lines]
    if request.kind is not AmendmentKind.YIELD_REVIEW:
        objections += offer.objections(changes, request.received_on)
        objections += offer.variation_objections(changes, **_earlier_values(declaration, request.insurance))
    objections += _loss_objections(declaration, offer, changes, request.received_on)
    if blocking := [Problem(_worded(found)) for found in objections if found.blocks]:
        raise Refused(blocking)

    complementary = request.insurance is Insurance.COMPLEMENTARY
    if (
        PaymentTerms.objects.filter(declaration__number=unchanged.number)
        .exclude(guarantee_reference="")
        .exists()
    ):
        unchanged, changed = unchanged.in_instalments(), changed.in_instalments()
    before, after = (quote(policy, complementary=complementary) for policy in (unchanged, changed))
    terms = {change.parcel.number: row for change in changes if (row := offer.terms(change.parcel))}
    adjustment = refund(before, after, terms) if request.kind.is_reduction else difference(before, after)
    deadlines = dict.fromkeys(
        (offer.deadline_source(row, parcels[number]), offer.last_day(row, parcels[number]))
        for number, row in terms.items()
    )
    steps = [
        *(step("in_time", row, received_on=request.received_on, last_on=day) for row, day in deadlines),
        plain_step("own_tariff" if receipt else "current_tariff", version=version.number),
        *adjustment.steps,
    ]
    window = None
    if request.kind is AmendmentKind.COMPLEMENTARY:
        window = subscription_window(replace(changed, subscribed_on=request.received_on), complementary=True)
    return Review(
        lines=lines,
        amount=adjustment.amount,
        steps=as_json(steps),
        quote=after,
        particulars=particulars,
        version=version,
        unofficial=bool(before.unofficial or after.unofficial),
        pay_by=window.last_payment_on if window else None,
        warnings=[_worded(found) for found in objections],
    )


def _try_out(
    declaration: Declaration, request: Request, lines: list[AmendedParcel], by: User
) -> list[Objection]:
    """Writes the change. Gives what a declaration would be told of its raised parcels, and anything new."""
    raised = {line.parcel for line in lines if line.after > line.before}
    if not raised or request.kind is AmendmentKind.YIELD_REVIEW:
        shift_parcels(declaration, lines, by=by)
        return []
    known = set(objections_of(declaration))
    shift_parcels(declaration, lines, by=by)
    give_their_past(declaration, lines)
    principal = raised if request.insurance is Insurance.PRINCIPAL else set()
    return [
        found
        for found in objections_of(declaration)
        # The amendment has a deadline of its own, in place of the subscription window.
        if found.field != "contracted_on"
        and (found.parcel in principal or (found.parcel in (None, *raised) and found not in known))
    ]


def _loss_objections(
    declaration: Declaration, offer: Offer, changes: Sequence[Change], received_on: date
) -> Iterator[Objection]:
    # A first complementary has its own starting date, before which the settlement ignores it.
    if offer.kind is AmendmentKind.COMPLEMENTARY:
        return
    struck = parcels_with_loss(declaration, received_on)
    for change in changes:
        if change.parcel.number in struck:
            terms = offer.terms(change.parcel)
            message = _("ya ha tenido un siniestro por un riesgo cubierto, y no admite cambios")
            yield Objection(message, terms.citation if terms else "", parcel=change.parcel.number)


def _earlier_values(declaration: Declaration, insurance: Insurance) -> dict[str, Fraction]:
    values = {"modified": ZERO, "reduced": ZERO}
    for earlier in declaration.amendments.filter(state=Amendment.State.APPLIED, insurance=insurance):
        kind = AmendmentKind(earlier.kind)
        if kind.is_reduction or kind is AmendmentKind.MODIFICATION:
            values["reduced" if kind.is_reduction else "modified"] += Fraction(
                sum(line.value for line in earlier.lines)
            )
    return values


def _waiting_ends_on(declaration: Declaration) -> date | None:
    """A policy loaded by file gives only its first day of cover: it waited unless it is a renewal."""
    starts, in_force = declaration.cover_from, declaration.in_force_from
    if not starts or (in_force == starts if in_force else declaration.renewal):
        return None
    return starts - timedelta(days=1)


def _worded(found: Objection) -> str:
    text = f"{found.message} ({found.clause})" if found.clause else found.message
    if found.parcel is None:
        return text
    return _("Parcela %(number)d: %(text)s") % {"number": found.parcel, "text": text}
