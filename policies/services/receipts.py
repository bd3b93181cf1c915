"""Pricing a stored declaration, and numbering its receipts."""

from decimal import Decimal
from fractions import Fraction

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from common.exact import ONE, ZERO, to_cents
from common.permissions import require_permission
from common.problems import Refused
from policies.models import Declaration, Receipt
from policies.services.locks import locked_declaration
from policies.services.particulars import particulars_of
from policies.services.proposals import proposal_from
from policies.signals import money_moved
from policies.underwriting import premium
from policies.underwriting.proposal import Proposal
from tariffs.models import PlanVersion
from tariffs.rulebook.steps import as_json
from tariffs.services.rulebooks import rulebook_of


def proposal_under(declaration: Declaration, version: PlanVersion) -> Proposal:
    """The declaration as it stands, read with one version of its plan."""
    parcels = declaration.parcels.prefetch_related("installations")
    goods = [(parcel, parcel.installations.all()) for parcel in parcels]
    return proposal_from(rulebook_of(version), declaration, goods)


def premium_receipt(declaration: Declaration) -> Receipt | None:
    """The latest receipt of the principal insurance. A policy that was imported in force has none."""
    return declaration.receipts.filter(kind=Receipt.Kind.PREMIUM).select_related("version__plan").first()


def current_version(declaration: Declaration) -> PlanVersion:
    if version := declaration.plan.current_version():
        return version
    message = _("El plan %(plan)s aún no tiene ninguna versión publicada.")
    raise Refused(message % {"plan": declaration.plan.code})


@transaction.atomic
def issue_receipt(
    *,
    declaration: Declaration,
    by: User,
    kind: Receipt.Kind = Receipt.Kind.PREMIUM,
    quote: premium.Quote | None = None,
    amount: Decimal | None = None,
    version: PlanVersion | None = None,
) -> Receipt:
    """By default, for all that the holder pays for the declaration as it stands, under the current tariff.

    An adjustment or a refund names its signed `amount`. A `quote` comes with the `version` that gave it.
    """
    require_permission(by, "policies.issue_declaration")
    if amount is None and kind in (Receipt.Kind.ADJUSTMENT, Receipt.Kind.REFUND):
        raise ValueError("An adjustment or a refund needs its amount.")
    declaration = locked_declaration(declaration.pk)
    live = declaration.receipts.filter(kind=kind, state__in=[Receipt.State.DUE, Receipt.State.PAID])
    if kind == Receipt.Kind.PREMIUM and (earlier := live.first()):
        raise Refused(
            _("La póliza ya tiene su recibo de prima, %(receipt)s.") % {"receipt": earlier.reference}
        )
    version = version or current_version(declaration)
    complementary = kind == Receipt.Kind.COMPLEMENTARY
    quote = quote or premium.quote(proposal_under(declaration, version), complementary=complementary)
    if amount is None and not quote.lines:
        raise Refused(_("No hay nada que cobrar: añada antes las parcelas o los kilos que se aseguran."))
    amount = quote.holder_pays if amount is None else amount
    receipt = Receipt(
        declaration=declaration,
        kind=kind,
        amount=amount,
        net_premium=to_cents(Fraction(quote.net_premium) * premium_share(kind, amount, quote.holder_pays)),
        unofficial=bool(quote.unofficial),
        issued_on=timezone.localdate(),
        issued_by=by,
        version=version,
        quote=as_json(quote),
        particulars=particulars_of(declaration, rulebook_of(version)),
    )
    receipt.take_number()
    receipt.save()
    money_moved.send(Declaration, ids=[declaration.pk])
    return receipt


def unpriced_receipt(declaration: Declaration, kind: Receipt.Kind, amount: Decimal, *, by: User) -> Receipt:
    """It only mends cash. It prints the first receipt's quote, as the policy may not be fit to price."""
    first = declaration.receipts.earliest("number")
    receipt = Receipt(
        declaration=declaration,
        kind=kind,
        amount=amount,
        net_premium=Decimal(0),
        unofficial=first.unofficial,
        issued_on=timezone.localdate(),
        issued_by=by,
        version=first.version,
        quote=first.quote,
        particulars=particulars_of(declaration, rulebook_of(first.version)),
    )
    receipt.take_number()
    receipt.save()
    return receipt


def premium_share(kind: str, amount: Decimal, holder_pays: Decimal | str) -> Fraction:
    """An adjustment or a refund is of the holder's part, and moves the premium in the same proportion."""
    if kind in (Receipt.Kind.PREMIUM, Receipt.Kind.COMPLEMENTARY):
        return ONE
    quoted = Fraction(holder_pays)
    return Fraction(amount) / quoted if quoted else ZERO
