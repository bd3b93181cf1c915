"""Turning a draft into a policy."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from common import formats
from common.permissions import require_permission
from common.problems import Problem, Refused
from policies.models import Charge, CollectionEvent, Declaration, Holder, PaymentTerms, Receipt
from policies.models.declarations import DECLARATION_WORKFLOW
from policies.services import charges
from policies.services.collection import ISSUE, present
from policies.services.locks import locked_declaration
from policies.services.objections import objections_of
from policies.services.proposals import proposal_of
from policies.services.receipts import issue_receipt
from policies.services.standing import apply_standing
from policies.services.yields import apply_parcel_history
from policies.signals import money_moved
from policies.underwriting.entry import waits_for_payment
from policies.underwriting.instalments import SaecaGuarantee, Schedule, schedule
from policies.underwriting.premium import Quote, quote
from policies.underwriting.proposal import Objection, Proposal
from policies.underwriting.windows import subscription_window
from tariffs.rulebook.steps import as_json
from tariffs.rulebook.tables.payment import PaymentMethod

_MANDATE_REFERENCE = re.compile(r"[A-Za-z0-9/?:().,'+-]{1,35}")


@dataclass(frozen=True, slots=True)
class Mandate:
    """The holder's SEPA order to debit their account."""

    reference: str
    signed_on: date


@dataclass(frozen=True, slots=True)
class Preview:
    proposal: Proposal
    objections: list[Objection]
    """Those that block."""
    quote: Quote | None
    last_payment_on: date | None

    @property
    def instalment_quote(self) -> Quote:
        return quote(self.proposal.in_instalments())


@transaction.atomic
def preview_issue(*, declaration: Declaration, by: User) -> Preview:
    """What issuing would find, history included. Nothing is stored."""
    preview = _review(_brought_up_to_date(declaration, by))
    transaction.set_rollback(True)
    return preview


@transaction.atomic
def issue_declaration(
    *,
    declaration: Declaration,
    by: User,
    method: str,
    seen_cost: Decimal,
    mandate: Mandate | None = None,
    guarantee: SaecaGuarantee | None = None,
) -> Receipt:
    """`seen_cost` is what the user was shown that the holder pays at once; instalments may earn a subsidy.

    With a `guarantee`, `method` is that of the first instalment, and the later ones are debited.
    """
    declaration = _brought_up_to_date(declaration, by)
    preview = _review(declaration)
    if preview.quote is None:
        raise Refused(Problem(_in_words(objection)) for objection in preview.objections)
    if (cost := preview.quote.holder_pays) != seen_cost:
        message = _("El coste ha cambiado: ahora es de %(cost)s. No se ha emitido nada; revíselo.")
        raise Refused(message % {"cost": formats.euros(cost)})
    facts, received_on = preview.proposal.facts, preview.proposal.subscribed_on
    waits_for_payment(facts, method)  # Refuses a method that the plan does not offer.
    if method == PaymentMethod.TRANSFER and not guarantee:
        mandate = None
    elif problems := list(_mandate_problems(mandate, declaration.holder)):
        raise Refused(problems)
    agreed = preview.instalment_quote if guarantee else preview.quote
    cost = agreed.holder_pays
    parts = schedule(facts, cost, guarantee, subscribed_on=received_on) if guarantee else Schedule(cost)

    declaration.contracted_on = received_on
    declaration.in_force_from = declaration.cover_from = None
    charges.move_declaration(declaration, "issue", by=by)
    receipt = issue_receipt(declaration=declaration, by=by, quote=agreed)
    terms = PaymentTerms(declaration=declaration, method=method, steps=as_json(parts.steps))
    if mandate:
        terms.mandate_reference, terms.mandate_signed_on = mandate.reference, mandate.signed_on
    if guarantee:
        terms.guarantee_reference, terms.guarantee_amount = guarantee.reference.strip(), guarantee.amount
    terms.save()
    charges.log(declaration, CollectionEvent.Kind.ISSUED, formats.euros(cost), by=by)
    _defer(receipt, parts)
    present(
        receipt,
        amount=parts.first,
        method=method,
        received_on=received_on,
        last_payment_on=preview.last_payment_on,
        by=by,
    )
    charges.enter_force_if_due(receipt, by=by)
    money_moved.send(Declaration, ids=[declaration.pk])
    return receipt


def _brought_up_to_date(declaration: Declaration, by: User) -> Declaration:
    require_permission(by, ISSUE)
    declaration = locked_declaration(declaration.pk)
    if not DECLARATION_WORKFLOW.allows(declaration, "issue"):
        raise Refused(_("Solo se emite un borrador, y %(policy)s ya no lo es.") % {"policy": declaration})
    # One holder's policies are issued in turn, so that each is checked against the one before.
    Holder.objects.select_for_update(no_key=True).get(pk=declaration.holder_id)
    apply_standing(declaration=declaration, by=by)
    declaration.refresh_from_db()
    apply_parcel_history(declaration=declaration, by=by)
    declaration.refresh_from_db()
    return declaration


def _review(declaration: Declaration) -> Preview:
    proposal = proposal_of(declaration)
    blocking = [objection for objection in objections_of(declaration) if objection.blocks]
    if proposal.subscribed_on > timezone.localdate():
        blocking.append(Objection(_("La fecha de contratación no puede ser futura."), field="contracted_on"))
    if blocking:
        return Preview(proposal, blocking, None, None)
    window = subscription_window(proposal)
    return Preview(proposal, [], quote(proposal), window.last_payment_on if window else None)


def _in_words(objection: Objection) -> str:
    place = _("Parcela %(number)d") % {"number": objection.parcel} if objection.parcel else ""
    return " · ".join(filter(None, (place, objection.message, objection.clause)))


def _mandate_problems(mandate: Mandate | None, holder: Holder) -> Iterator[Problem]:
    if not holder.iban:
        yield Problem(_("Para domiciliar hace falta el IBAN del asegurado. Indíquelo en su ficha."))
    if not mandate or not _MANDATE_REFERENCE.fullmatch(mandate.reference):
        message = _(
            "Indique la referencia del mandato: hasta 35 letras o cifras, sin espacios, ñ ni acentos."
        )
        yield Problem(message, field="mandate_reference")
    if not mandate or mandate.signed_on > timezone.localdate():
        yield Problem(_("Indique cuándo se firmó el mandato: hoy o antes."), field="mandate_signed_on")


def _defer(receipt: Receipt, parts: Schedule) -> None:
    Charge.objects.bulk_create(
        Charge(
            receipt=receipt,
            position=position,
            amount=instalment.amount,
            method=PaymentMethod.DIRECT_DEBIT,
            due_on=instalment.due_on,
            call_guarantee_on=instalment.call_guarantee_on,
        )
        for position, instalment in enumerate(parts.later, 2)
    )
