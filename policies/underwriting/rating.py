"""The commercial premium of each parcel and installation, less its preventive measures (13ª)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from common.exact import HUNDRED, ZERO, to_cents
from common.problems import Problem, Refused
from common.translation import gettext as _
from policies.underwriting.proposal import Proposal, ProposedParcel
from tariffs.rulebook.eligibility import unknown_code
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.tables.premiums import RateGroup
from tariffs.rulebook.vocabulary import Basis

NO_EUROS = Decimal("0.00")


@dataclass(frozen=True, slots=True)
class RatedLine:
    """One group of risks on one parcel, or one installation. A source is a clause and its basis."""

    parcel: int
    installation: int | None
    group: RateGroup
    value: Fraction
    rate_pct: Fraction
    rate_source: tuple[str, Basis]
    commercial: Decimal
    measure: str
    discount_pct: Fraction
    discount_source: tuple[str, Basis] | None
    discount: Decimal
    net: Decimal
    """In a quote, with its share of the bonus or surcharge."""


def percent_of(amount: Decimal | Fraction, pct: Fraction) -> Decimal:
    return to_cents(Fraction(amount) * pct / HUNDRED)


def rated_lines(proposal: Proposal, *, complementary: bool) -> tuple[list[RatedLine], set[Row]]:
    """Also gives the unofficial rows that were used. Refuses with every parcel that cannot be priced."""
    lines: list[RatedLine] = []
    problems: list[Problem] = []
    unofficial: set[Row] = set()
    for parcel in proposal.parcels:
        facts = parcel.facts.given(complementary=complementary)
        facts.unofficial = unofficial
        try:
            lines += _parcel_lines(parcel, facts)
        except Refused as refusal:
            place = _("parcela %(number)d") % {"number": parcel.number}
            problems += [replace(problem, field=place) for problem in refusal.problems]
    if problems:
        raise Refused(problems)
    return lines, unofficial


def _parcel_lines(parcel: ProposedParcel, facts: Situation) -> Iterator[RatedLine]:
    if unknown := [p for code in parcel.measures for p in unknown_code(facts.book, "measures", code, "")]:
        raise Refused(unknown)
    if quantity := parcel.complementary_kg if facts["complementary"] else parcel.quantity:
        for group in dict.fromkeys(facts.find("rated_groups")["groups"]):
            yield _line(parcel, facts.given(rate_group=group), quantity * parcel.price)
    for item in () if facts["complementary"] else parcel.installations:
        its_facts = facts.given(rate_group=RateGroup.INSTALLATIONS, kind=item.kind)
        yield _line(parcel, its_facts, item.capital, item.number)


def _line(
    parcel: ProposedParcel, facts: Situation, value: Fraction, installation: int | None = None
) -> RatedLine:
    rate = facts.find("rates")
    commercial = percent_of(value, rate["rate_pct"])
    offers = {
        code: row for code in parcel.measures if (row := facts.search("measure_discounts", measure=code))
    }
    # Discounts do not add up: 13ª lists fans with heaters as a measure of its own.
    measure = max(offers, key=lambda code: offers[code]["discount_pct"], default="")
    best = offers.get(measure)
    discount_pct = best["discount_pct"] if best else ZERO
    discount = percent_of(commercial, discount_pct)
    return RatedLine(
        parcel=parcel.number,
        installation=installation,
        group=facts["rate_group"],
        value=value,
        rate_pct=rate["rate_pct"],
        rate_source=(rate.clause, rate.basis),
        commercial=commercial,
        measure=measure,
        discount_pct=discount_pct,
        discount_source=(best.clause, best.basis) if best else None,
        discount=discount,
        net=commercial - discount,
    )
