"""What the engine gives back. Steps are data: they are put into words only for display."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from claims.engine.rationals import Fraction
from tariffs.rulebook.steps import Step
from tariffs.rulebook.vocabulary import Basis, Group, Guarantee, Risk


@dataclass(slots=True)
class FarmShare:
    """One parcel's part in a farm's sums."""

    parcel: str
    expected_eur: Fraction
    damage_pct: Fraction
    lost_eur: Fraction
    base_eur: Fraction


@dataclass(slots=True)
class FarmSum:
    seedlings: bool
    shares: tuple[FarmShare, ...]
    expected_eur: Fraction
    lost_eur: Fraction
    base_eur: Fraction
    damage_pct: Fraction
    minimum_pct: Fraction | None


@dataclass(slots=True)
class Line:
    guarantee: Guarantee
    unit: str
    group: Group
    net: Decimal
    steps: tuple[Step, ...]
    farm: FarmSum | None = None


@dataclass(slots=True)
class DamageReport:
    risk: Risk
    date: date
    guarantee: Guarantee
    pct: Fraction
    affected_area_ha: Fraction | None
    covered: bool
    steps: tuple[Step, ...]


@dataclass(slots=True)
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


@dataclass(slots=True)
class Answer:
    id: str
    net: Decimal
    lines: tuple[Line, ...]
    parcels: tuple[ParcelReport, ...]
    assumptions: tuple[Assumption, ...]
