"""What the engine gives back. Steps are data: they are put into words only for display."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

from claims.engine.rationals import Fraction
from tariffs.rulebook.steps import Step
from tariffs.rulebook.vocabulary import Basis, Group, Guarantee, Risk


class FarmShare(Struct):
    """One parcel's part in a farm's sums."""

    parcel: str
    expected_eur: Fraction
    damage_pct: Fraction
    lost_eur: Fraction
    base_eur: Fraction


class FarmSum(Struct):
    seedlings: bool
    shares: tuple[FarmShare, ...]
    expected_eur: Fraction
    lost_eur: Fraction
    base_eur: Fraction
    damage_pct: Fraction
    minimum_pct: Fraction | None


class Line(Struct):
    guarantee: Guarantee
    unit: str
    group: Group
    net: Decimal
    steps: tuple[Step, ...]
    farm: FarmSum | None = None


class DamageReport(Struct):
    risk: Risk
    date: date
    guarantee: Guarantee
    pct: Fraction
    affected_area_ha: Fraction | None
    covered: bool
    steps: tuple[Step, ...]


class ParcelReport(Struct):
    """A parcel's production, in kilos or seedlings, and the fate of each of its damages."""

    id: str
    insured: Fraction
    expected: Fraction
    final: Fraction
    damages: tuple[DamageReport, ...]
    steps: tuple[Step, ...]


class Assumption(Struct, frozen=True, order=True):
    """An assumed or illustrative row on which the answer rests."""

    table: str
    row: int
    clause: str
    basis: Basis
    note: str


class Answer(Struct):
    id: str
    net: Decimal
    lines: tuple[Line, ...]
    parcels: tuple[ParcelReport, ...]
    assumptions: tuple[Assumption, ...]
