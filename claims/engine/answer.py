"""What the engine gives back. Steps are data: they are put into words only for display."""

from dataclasses import dataclass, field, fields, is_dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from common.exact import exact_text
from tariffs.rulebook.rows import Row
from tariffs.rulebook.vocabulary import Basis, Group, Guarantee, Risk


@dataclass(frozen=True, slots=True)
class Step:
    """One rule applied. An input's name ends in its unit: `_pct`, `_eur`, `_kg`, `_ha`, `_on`."""

    rule: str
    clause: str
    basis: Basis
    inputs: dict[str, Any]
    result: Fraction | Decimal | None


def step(rule: str, source: Row, result: Fraction | Decimal | None = None, /, **inputs: Any) -> Step:
    return Step(rule, source.clause, source.basis, inputs, result)


@dataclass(frozen=True, slots=True)
class FarmShare:
    """One parcel's part in a farm's sums."""

    parcel: str
    expected_eur: Fraction
    damage_pct: Fraction
    lost_eur: Fraction
    base_eur: Fraction


@dataclass(frozen=True, slots=True)
class FarmSum:
    seedlings: bool
    shares: tuple[FarmShare, ...]
    expected_eur: Fraction
    lost_eur: Fraction
    base_eur: Fraction
    damage_pct: Fraction
    minimum_pct: Fraction | None


@dataclass(frozen=True, slots=True)
class Line:
    guarantee: Guarantee
    unit: str
    group: Group
    net: Decimal
    steps: tuple[Step, ...]
    farm: FarmSum | None = None


@dataclass(frozen=True, slots=True)
class DamageReport:
    risk: Risk
    date: date
    guarantee: Guarantee
    pct: Fraction
    affected_area_ha: Fraction | None
    covered: bool
    steps: tuple[Step, ...]


@dataclass(frozen=True, slots=True)
class ParcelReport:
    """A parcel's production, in kilos or seedlings, and the fate of each of its damages."""

    id: str
    insured: Fraction
    expected: Fraction
    final: Fraction
    damages: tuple[DamageReport, ...]
    steps: tuple[Step, ...]


@dataclass(frozen=True, slots=True, order=True)
class Assumption:
    """An assumed or illustrative row on which the answer rests."""

    table: str
    row: int
    clause: str
    basis: Basis
    note: str = field(compare=False)


@dataclass(frozen=True, slots=True)
class Answer:
    id: str
    net: Decimal
    lines: tuple[Line, ...]
    parcels: tuple[ParcelReport, ...]
    assumptions: tuple[Assumption, ...]


def as_json(value: Any) -> Any:
    """Any part of an answer as JSON data, its numbers as exact text."""
    match value:
        case None | bool() | int():
            return value
        case Fraction():
            return exact_text(value)
        case str() | Decimal() | date():
            return str(value)
        case dict():
            return {name: as_json(item) for name, item in value.items()}
        case tuple() | list():
            return [as_json(item) for item in value]
    assert is_dataclass(value), value
    return {part.name: as_json(getattr(value, part.name)) for part in fields(value)}
