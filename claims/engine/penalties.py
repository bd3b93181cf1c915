"""What the adjuster's findings take from a line."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from msgspec import Struct

from claims.engine.case import Case, Installation, Parcel
from claims.engine.rationals import HUNDRED, ZERO, Fraction
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.tables.procedure import Reduction
from tariffs.rulebook.vocabulary import Finding


class Penalty(Struct, frozen=True):
    finding: Finding
    extent_pct: Fraction
    reduction_pct: Fraction
    row: Row


class Penalties:
    """What was left out or misstated is measured on the whole declaration; a parcel's lack, on its farm."""

    def __init__(self, case: Case, situation: Situation) -> None:
        self.case = case
        self.situation = situation
        findings = case.findings
        self.bear_on_every_parcel = bool(
            findings.uninsured_producing_ha
            or findings.uninsured_seedling_ha
            or findings.misstated_real_area_ha
            or findings.inspection_refused
        )

    @cached_property
    def area(self) -> Fraction:
        return _area(self.case.parcels)

    @cached_property
    def seedling_area(self) -> Fraction:
        return _area([parcel for parcel in self.case.parcels if parcel.has_seedlings])

    def on_parcel(self, parcel: Parcel, *, husbandry_pct: Fraction) -> list[Penalty]:
        if not (
            self.bear_on_every_parcel or parcel.sigpac_missing or parcel.samples_missing or husbandry_pct
        ):
            return []
        return [
            *self._uninsured_area(parcel.has_seedlings),
            *self._penalty(Finding.SIGPAC_PARCEL, HUNDRED * parcel.sigpac_missing),
            *self._penalty(Finding.SAMPLES_PARCEL, HUNDRED * parcel.samples_missing),
            *self._penalty(Finding.HUSBANDRY, husbandry_pct),
            *self._on_everything(),
        ]

    def on_farm(self, parcels: Sequence[Parcel], *, husbandry_pct: Fraction) -> list[Penalty]:
        without_reference = _area([parcel for parcel in parcels if parcel.sigpac_missing])
        return [
            *self._uninsured_area(parcels[0].has_seedlings),
            *self._penalty(Finding.SIGPAC_FARM, 100 * without_reference / _area(parcels)),
            *self.without_samples(parcels),
            *self._penalty(Finding.HUSBANDRY, husbandry_pct),
            *self._on_everything(),
        ]

    def on_installation(self, installation: Installation, parcel: Parcel) -> list[Penalty]:
        extent = ZERO
        if left_out := self.case.findings.uninsured_installations.get(installation.kind):
            everything = (item for insured in self.case.parcels for item in insured.installations)
            insured = sum((item.capital for item in everything if item.kind == installation.kind), ZERO)
            extent = 100 * left_out / (left_out + insured)
        return [
            *self._penalty(Finding.UNINSURED_INSTALLATIONS, extent),
            *self._penalty(Finding.SIGPAC_PARCEL, HUNDRED * parcel.sigpac_missing),
            *self._on_everything(),
        ]

    def without_samples(self, farm: Sequence[Parcel]) -> list[Penalty]:
        area = _area([parcel for parcel in farm if parcel.samples_missing])
        return list(self._penalty(Finding.SAMPLES_FARM, 100 * area / _area(farm)))

    def _uninsured_area(self, seedlings: bool) -> Iterator[Penalty]:
        findings = self.case.findings
        left_out = findings.uninsured_seedling_ha if seedlings else findings.uninsured_producing_ha
        insured = self.seedling_area if seedlings else self.area - self.seedling_area
        return self._penalty(Finding.UNINSURED_AREA, 100 * left_out / (left_out + insured))

    def _on_everything(self) -> Iterator[Penalty]:
        findings = self.case.findings
        if real := findings.misstated_real_area_ha:
            yield from self._penalty(Finding.MISSTATED_AREA, min(HUNDRED, 100 * abs(self.area - real) / real))
        yield from self._penalty(Finding.INSPECTION_REFUSED, HUNDRED * findings.inspection_refused)

    def _penalty(self, finding: Finding, extent_pct: Fraction) -> Iterator[Penalty]:
        if extent_pct:
            row = self.situation.find("penalties", finding=finding, extent_pct=extent_pct)
            reduction = extent_pct if row["reduction"] is Reduction.PROPORTIONAL else row["reduction"]
            yield Penalty(finding, extent_pct, reduction, row)


def _area(parcels: Sequence[Parcel]) -> Fraction:
    return sum((parcel.area_ha for parcel in parcels), ZERO)
