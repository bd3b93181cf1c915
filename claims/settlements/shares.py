"""Sharing a settlement among the losses behind it, and measuring its farms against their minimum."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from math import ceil
from typing import Any

from claims.cases.stored import CaseData
from claims.engine.answer import Answer, FarmSum, Line
from claims.models.shares import MILLION
from tariffs.rulebook.vocabulary import Group, Guarantee

Loss = tuple[str, date]
"""A risk and its day."""
Weights = dict[Loss, Any]


@dataclass(slots=True)
class Share:
    cents: int = 0
    parcels: int = 0
    damage_millionths: int = 0


def shares_of(case: CaseData, answer: Answer) -> dict[tuple[str, date, str], Share]:
    """By risk, day and place."""
    shares: dict[tuple[str, date, str], Share] = defaultdict(Share)
    places = {parcel["id"]: _place(parcel) for parcel in case["parcels"]}
    for parcel in answer.parcels:
        for damage in parcel.damages:
            if damage.guarantee is Guarantee.PRODUCTION:
                share = shares[damage.risk, damage.date, places[parcel.id]]
                share.parcels += 1
                share.damage_millionths += int(damage.pct.numerator * MILLION // damage.pct.denominator)
    for line in answer.lines:
        if not line.net:
            continue
        if line.farm:
            place, weights = line.unit, _on_farm(line, line.farm, answer)
        elif line.group is Group.INSTALLATION:
            place, weights = _place_of_installation(line.unit, case), _on_installation(line)
        elif line.group is Group.PRUNING:
            place, weights = places[line.unit], _pruned(line.unit, case)
        else:
            place, weights = places[line.unit], _on_parcel(line)
        for (risk, day), cents in split(int(line.net.scaleb(2)), weights).items():
            shares[risk, day, place].cents += cents
    return shares


def production_by_risk(answer: Answer) -> dict[str, int]:
    """The cents paid for production, shared as in `shares_of`."""
    by_risk: dict[str, int] = defaultdict(int)
    for line in answer.lines:
        if line.net and line.guarantee is Guarantee.PRODUCTION:
            weights = _on_farm(line, line.farm, answer) if line.farm else _on_parcel(line)
            for (risk, _day), cents in split(int(line.net.scaleb(2)), weights).items():
                by_risk[risk] += cents
    return by_risk


def split(cents: int, weights: Mapping[Loss, Any]) -> dict[Loss, int]:
    """In proportion. Odd cents go to the largest remainders, and in a tie to the earliest loss."""
    if len(weights) == 1:
        return dict.fromkeys(weights, cents)
    total = sum(weights.values())
    exact = {loss: divmod(cents * weight, total) for loss, weight in weights.items()}
    parts = {loss: int(whole) for loss, (whole, _rest) in exact.items()}
    in_turn = sorted(exact, key=lambda loss: (-exact[loss][1], loss[1], loss[0]))
    for loss in in_turn[: cents - sum(parts.values())]:
        parts[loss] += 1
    return parts


def margin_of(line: Line) -> Decimal | None:
    """A farm's damage less its minimum, rounded away from zero: its sign always tells which side it fell."""
    if not line.farm or line.farm.minimum_pct is None:
        return None
    margin = line.farm.damage_pct - line.farm.minimum_pct
    units = int(ceil(abs(margin) * 10_000))  # noqa: RUF046 - ceil gives an mpz, which Decimal refuses
    return Decimal(-units if margin < 0 else units).scaleb(-4)


def _place(parcel: CaseData) -> str:
    return f"{parcel['province']}:{parcel['comarca']}"


def _place_of_installation(unit: str, case: CaseData) -> str:
    return next(
        _place(parcel)
        for parcel in case["parcels"]
        for installation in parcel.get("installations", ())
        if installation["id"] == unit
    )


def _on_parcel(line: Line) -> Weights:
    weights: Weights = defaultdict(int)
    for step in line.steps:
        if step.rule == "own_damage":
            for risk, day, pct in step.inputs["damages"]:
                weights[risk, day] += pct
    return weights if any(weights.values()) else dict.fromkeys(weights, 1)


def _on_farm(line: Line, farm: FarmSum, answer: Answer) -> Weights:
    """By the value lost to each covered damage, leaving out those settled by parcel or under their floor."""
    by_parcel = {
        (other.unit, risk)
        for other in answer.lines
        if other.guarantee is line.guarantee
        for risk, _day in _on_parcel(other)
    }
    # A parcel taken as undamaged for want of samples lost nothing in the farm's sums, whatever it reports.
    values = {share.parcel: share.expected_eur for share in farm.shares if share.lost_eur}
    own: Weights = defaultdict(int)
    covered: Weights = {}
    for parcel in answer.parcels:
        for damage in parcel.damages if parcel.id in values else ():
            if not damage.covered or damage.guarantee is not line.guarantee:
                continue
            covered[damage.risk, damage.date] = 1
            counted = all(step.rule != "under_floor" for step in damage.steps)
            if counted and (parcel.id, damage.risk) not in by_parcel:
                own[damage.risk, damage.date] += damage.pct * values[parcel.id]
    return own if any(own.values()) else covered


def _on_installation(line: Line) -> Weights:
    weights: Weights = {}
    for step in line.steps:
        if step.rule == "installation_loss":
            loss = (step.inputs["risk"], step.inputs["loss_on"])
        elif step.rule in ("installation_damage", "installation_minimum_not_met"):
            weights[loss] = step.result
    return weights


def _pruned(unit: str, case: CaseData) -> Weights:
    damages = next(parcel["damages"] for parcel in case["parcels"] if parcel["id"] == unit)
    return {(item["risk"], date.fromisoformat(item["date"])): 1 for item in damages if item.get("pruning")}
