"""From a declaration and its goods, saved or not, to what underwriting reads."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from django.utils import timezone

from policies.models import Declaration, Installation, InsuredParcel
from policies.situations import declaration_situation, parcel_situation
from policies.underwriting.proposal import Proposal, ProposedInstallation, ProposedParcel
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.situation import Situation
from tariffs.services.rulebooks import current_rulebook

Goods = Iterable[tuple[InsuredParcel, Iterable[Installation]]]
# A file repeats its areas and prices.
_fraction = lru_cache(maxsize=4096)(Fraction)


def proposal_of(declaration: Declaration) -> Proposal:
    parcels = declaration.parcels.prefetch_related("installations")
    goods = [(parcel, parcel.installations.all()) for parcel in parcels]
    return proposal_from(current_rulebook(declaration.plan), declaration, goods)


def proposal_from(book: Rulebook, declaration: Declaration, goods: Goods) -> Proposal:
    """A draft with no date of its own is judged as if it were subscribed today."""
    facts = declaration_situation(book, declaration)
    return Proposal(
        number=declaration.number,
        subscribed_on=declaration.contracted_on or timezone.localdate(),
        bonus_pct=Fraction(declaration.bonus_pct),
        assigned_yield=_exact(declaration.assigned_yield),
        facts=facts,
        parcels=tuple(_parcel(parcel, installations, facts) for parcel, installations in goods),
    )


def _parcel(parcel: InsuredParcel, installations: Iterable[Installation], facts: Situation) -> ProposedParcel:
    return ProposedParcel(
        number=parcel.number,
        sigpac=parcel.sigpac,
        area_ha=_fraction(parcel.area_ha),
        quantity=Fraction(parcel.insured_kg or parcel.seedlings or 0),
        complementary_kg=_fraction(parcel.complementary_kg),
        price=_fraction(parcel.price),
        measures=tuple(parcel.measures),
        installations=tuple(
            ProposedInstallation(
                item.number,
                item.kind,
                Fraction(item.capital),
                _exact(item.units),
                item.age_years,
                item.certified,
                item.certified_on,
            )
            for item in installations
        ),
        facts=parcel_situation(facts, parcel),
    )


def _exact(value: Decimal | None) -> Fraction | None:
    return None if value is None else Fraction(value)
