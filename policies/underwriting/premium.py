"""From rates to what the holder pays, in the order of RD 425/2016.

Every amount is rounded to the cent, half up, where it is worked out, and totals are sums of those amounts.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from common import formats
from common.exact import HUNDRED, ZERO, to_cents
from common.problems import Refused
from common.translation import gettext as _
from policies.underwriting.proposal import Proposal
from policies.underwriting.rating import NO_EUROS, RatedLine, percent_of, rated_lines
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.tables.premiums import Levy, RateGroup, Subsidy
from tariffs.rulebook.vocabulary import Basis


@dataclass(frozen=True, slots=True)
class Quote:
    lines: tuple[RatedLine, ...]
    commercial_premium: Decimal
    net_premium: Decimal
    cost: Decimal
    """The net premium with the Consorcio's charges."""
    subsidy: Decimal
    holder_pays: Decimal
    steps: tuple[Step, ...]
    unofficial: tuple[str, ...]
    """The tables whose assumed or illustrative figures it rests on."""

    @property
    def net_premium_by_risk(self) -> dict[RateGroup, Decimal]:
        return {group: total(line.net for line in lines) for group, lines in _by_group(self.lines).items()}

    @property
    def net_premium_by_parcel(self) -> dict[int, Decimal]:
        totals: dict[int, Decimal] = defaultdict(Decimal)
        for line in self.lines:
            totals[line.parcel] += line.net
        return dict(totals)


def quote(proposal: Proposal, *, complementary: bool = False) -> Quote:
    """The principal insurance, or with `complementary` the complementary kilos alone."""
    lines, unofficial = rated_lines(proposal, complementary=complementary)
    producing = [parcel for parcel in proposal.parcels if not parcel.facts["seedlings"]]
    protected = bool(producing) and all(parcel.measures for parcel in producing)
    facts = proposal.facts.given(complementary=complementary, protected=protected)
    facts.unofficial = unofficial

    levies = {levy: facts.find("levies", levy=levy) for levy in Levy}
    commercial, discounts = total(line.commercial for line in lines), total(line.discount for line in lines)
    bonuses = _shares(Fraction(line.net) * proposal.bonus_pct / HUNDRED for line in lines)
    lines = [replace(line, net=line.net + bonus) for line, bonus in zip(lines, bonuses, strict=True)]
    net = total(line.net for line in lines)
    charges = [
        step("levy", row, percent_of(net, row["pct"]), levy=levy, rate_pct=row["pct"])
        for levy, row in levies.items()
    ]
    cost = net + total(percent_of(net, row["pct"]) for row in levies.values())
    subsidy, grants = _subsidies(facts, net)

    steps = [*_group_steps(lines), _sum("commercial_premium", commercial)]
    if discounts:
        row = _least_official(line.discount_source for line in lines if line.discount_source)
        steps.append(Step("measures", *row, {}, -discounts))
    if proposal.bonus_pct:
        inputs = {"rate_pct": abs(proposal.bonus_pct), "base_eur": commercial - discounts}
        rule = "bonus" if proposal.bonus_pct < 0 else "surcharge"
        steps.append(Step(rule, "", Basis.PRINTED, inputs, net - commercial + discounts))
    steps += [_sum("net_premium", net), *charges, _sum("cost", cost), *grants]
    steps.append(_sum("holder_pays", cost - subsidy))
    tables = tuple(sorted({row.spec.name for row in unofficial}))
    return Quote(tuple(lines), commercial, net, cost, subsidy, cost - subsidy, tuple(steps), tables)


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, NO_EUROS)


def _subsidies(facts: Situation, net: Decimal) -> tuple[Decimal, list[Step]]:
    rows: dict[Subsidy, Row] = {
        subsidy: row for subsidy in Subsidy if (row := facts.search("subsidies", subsidy=subsidy))
    }
    if (whole := sum((row["pct"] for row in rows.values()), ZERO)) > HUNDRED:
        message = _("las subvenciones suman el %(pct)s de la prima neta, y no pueden pasar del 100")
        raise Refused(message % {"pct": formats.percent(whole)})
    amounts = list(_shares(Fraction(net) * row["pct"] / HUNDRED for row in rows.values()))
    return total(amounts), [
        step("subsidy", row, NO_EUROS - amount, subsidy=subsidy, rate_pct=row["pct"])
        for (subsidy, row), amount in zip(rows.items(), amounts, strict=True)
    ]


def _shares(amounts: Iterable[Fraction]) -> Iterator[Decimal]:
    """Cents that add up to the rounded whole: it is the running total that is rounded."""
    running, given = ZERO, NO_EUROS
    for amount in amounts:
        running += amount
        yield (share := to_cents(running) - given)
        given += share


def _by_group(lines: Sequence[RatedLine]) -> dict[RateGroup, list[RatedLine]]:
    grouped = {group: [line for line in lines if line.group is group] for group in RateGroup}
    return {group: members for group, members in grouped.items() if members}


def _group_steps(lines: Sequence[RatedLine]) -> Iterator[Step]:
    for group, members in _by_group(lines).items():
        inputs = {"group": group, "value_eur": sum((line.value for line in members), ZERO)}
        if one_rate := len({line.rate_pct for line in members}) == 1:
            inputs["rate_pct"] = members[0].rate_pct
        source = _least_official(line.rate_source for line in members)
        amount = total(line.commercial for line in members)
        yield Step("rate" if one_rate else "rates", *source, inputs, amount)


def _least_official(sources: Iterable[tuple[str, Basis]]) -> tuple[str, Basis]:
    return max(sources, key=lambda source: list(Basis).index(source[1]))


def _sum(rule: str, amount: Decimal) -> Step:
    return Step(rule, "", Basis.PRINTED, {}, amount)
