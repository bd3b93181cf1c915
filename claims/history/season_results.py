"""What one of our own policies cost and paid, in all and for frost and fruit set."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from claims.models import Settlement
from claims.settlements.shares import production_by_risk
from claims.settlements.stored_lines import typed_answer
from common.exact import ZERO
from policies.models import Declaration, Receipt
from policies.services.receipts import premium_share
from policies.situations import declaration_situation, parcel_situation
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.stages import stages_of
from tariffs.rulebook.tables.premiums import RateGroup
from tariffs.rulebook.vocabulary import Guarantee, Risk

FROST_RISKS = {Risk.FROST, Risk.FRUIT_SET}

Report = dict[str, Any]
"""A parcel as a settlement keeps it."""


@dataclass(frozen=True, slots=True)
class PolicyResult:
    """A premium of zero is unknown: no receipt gives it."""

    premium: Fraction
    indemnity: Fraction
    frost_covered: bool
    frost_premium: Fraction
    frost_indemnity: Fraction


def result_of(declaration: Declaration, book: Rulebook, approved: Settlement | None) -> PolicyResult:
    premium = frost_premium = ZERO
    receipts = [receipt for receipt in declaration.receipts.all() if receipt.state == Receipt.State.PAID]
    if any(receipt.kind == Receipt.Kind.PREMIUM for receipt in receipts):
        for line, net in (each for receipt in receipts for each in net_premium_lines(receipt)):
            premium += net
            frost_premium += net if line["group"] == RateGroup.FROST else ZERO
    frost_indemnity = _frost_indemnity(approved) if approved else ZERO
    return PolicyResult(
        premium=premium,
        indemnity=Fraction(approved.net) if approved else ZERO,
        frost_covered=bool(frost_indemnity) or _covers_frost(declaration, book),
        frost_premium=frost_premium,
        frost_indemnity=frost_indemnity,
    )


def net_premium_lines(receipt: Receipt) -> Iterator[tuple[dict[str, Any], Fraction]]:
    share = premium_share(receipt.kind, receipt.amount, receipt.quote["holder_pays"])
    return ((line, share * Fraction(line["net"])) for line in receipt.quote["lines"])


def damage_pct(report: Report, risks: Collection[Risk], *, only_covered: bool = False) -> Fraction:
    damages = [each for each in report["damages"] if each["covered"] or not only_covered]
    in_production = [each for each in damages if each["guarantee"] == Guarantee.PRODUCTION]
    return sum((Fraction(each["pct"]) for each in in_production if each["risk"] in risks), ZERO)


def _covers_frost(declaration: Declaration, book: Rulebook) -> bool:
    facts = declaration_situation(book, declaration)
    return any(
        stage.guarantee is Guarantee.PRODUCTION and not FROST_RISKS.isdisjoint(stage.risks)
        for parcel in declaration.parcels.all()
        if parcel.insured_kg
        for stage in stages_of(parcel_situation(facts, parcel))
    )


def _frost_indemnity(settlement: Settlement) -> Fraction:
    """Its stored shares will not do: they include the plantation and the installations."""
    by_risk = production_by_risk(typed_answer(settlement))
    return Fraction(sum(cents for risk, cents in by_risk.items() if risk in FROST_RISKS), 100)
