"""A declaration as underwriting reads it, and what underwriting may say against it."""

import dataclasses
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from common.exact import ZERO
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.vocabulary import Basis


@dataclass(frozen=True, slots=True)
class ProposedInstallation:
    number: int
    kind: str
    capital: Fraction
    units: Fraction | None
    age_years: int
    certified: bool
    certified_on: date | None


@dataclass(frozen=True, slots=True)
class ProposedParcel:
    number: int
    sigpac: str
    area_ha: Fraction
    quantity: Fraction
    """Kilos of the principal insurance, or seedlings."""
    complementary_kg: Fraction
    price: Fraction
    measures: tuple[str, ...]
    installations: tuple[ProposedInstallation, ...]
    facts: Situation
    """Its place, crop, age and the rest, with those of the declaration."""

    @property
    def value(self) -> Fraction:
        return self.quantity * self.price


@dataclass(frozen=True, slots=True)
class Proposal:
    number: str
    subscribed_on: date
    bonus_pct: Fraction
    assigned_yield: Fraction | None
    facts: Situation
    parcels: tuple[ProposedParcel, ...]

    def in_instalments(self) -> "Proposal":
        return replace(self, facts=self.facts.given(instalments=True))

    @property
    def production_value(self) -> Fraction:
        return sum((parcel.value for parcel in self.parcels if not parcel.facts["seedlings"]), ZERO)


@dataclass(frozen=True, slots=True)
class Objection:
    """`message` names the limit that applies; `field` is the model field to correct."""

    message: str
    clause: str = ""
    basis: Basis = Basis.PRINTED
    parcel: int | None = None
    field: str = ""
    blocks: bool = True
    source: Row | None = dataclasses.field(default=None, compare=False, repr=False)


def objection(
    message: str, source: Row, *, parcel: int | None = None, field: str = "", blocks: bool = True
) -> Objection:
    return Objection(message, source.citation, source.basis, parcel, field, blocks, source)
