"""A parcel and its damages, as the stages see them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from claims.engine.answer import DamageReport, ParcelReport
from claims.engine.case import Damage, Parcel
from claims.engine.cover import Insured, ParcelCover, Verdict
from claims.engine.rationals import ONE, ZERO, Fraction
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.stages import Stage
from tariffs.rulebook.steps import Step
from tariffs.rulebook.vocabulary import Guarantee


@dataclass(slots=True, eq=False)
class AssessedDamage:
    declared: Damage
    verdict: Verdict
    appraised_pct: Fraction
    """Of the whole parcel's expected production, covered or not."""
    share: Fraction = ONE
    """The part of the parcel on which its floor, minimum and absolute deductible are reckoned."""
    uncapped_pct: Fraction = ZERO
    """The covered damage. Floors are tested on it."""
    pct: Fraction = ZERO
    """The covered damage, after caps."""
    counted: bool = False
    """Covered, and above its floor."""
    work_deduction: Fraction = ZERO

    @property
    def in_production(self) -> bool:
        return self.declared.guarantee is Guarantee.PRODUCTION

    def report(self) -> DamageReport:
        declared = self.declared
        return DamageReport(
            risk=declared.risk,
            date=declared.date,
            guarantee=declared.guarantee,
            pct=self.appraised_pct,
            affected_area_ha=declared.affected_area_ha,
            covered=self.verdict.covered,
            steps=tuple(self.verdict.steps),
        )


@dataclass(slots=True, eq=False)
class AssessedParcel:
    declared: Parcel
    cover: ParcelCover
    expected: Fraction
    damages: list[AssessedDamage] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    price_cut: Fraction = ZERO
    """The share of the price that paid for work left undone."""

    @property
    def situation(self) -> Situation:
        return self.cover.situation

    @property
    def insured_value(self) -> Fraction:
        return self.declared.total_insured * self.declared.price

    def insured(self, kind: Insured) -> Fraction:
        parcel = self.declared
        if kind is Insured.WITH_COMPLEMENTARY:
            return parcel.total_insured
        if kind is Insured.BACKDATED:
            return min(parcel.principal, parcel.previous_insured_kg or ZERO)
        return parcel.principal

    def base_value(self, kind: Insured) -> Fraction:
        return min(self.insured(kind), self.expected) * self.declared.price

    def covered_in(self, stage: Stage) -> list[AssessedDamage]:
        return [
            damage
            for damage in self.damages
            if damage.verdict.covered and damage.verdict.stage and damage.verdict.stage.name == stage.name
        ]

    def counted_in(self, stage: Stage) -> list[AssessedDamage]:
        return [damage for damage in self.covered_in(stage) if damage.counted]

    def report(self) -> ParcelReport:
        lost_pct = sum((damage.appraised_pct for damage in self.damages if damage.in_production), ZERO)
        return ParcelReport(
            id=self.declared.id,
            insured=self.declared.total_insured,
            expected=self.expected,
            final=self.expected * (1 - lost_pct / 100),
            damages=tuple(damage.report() for damage in self.damages),
            steps=tuple(self.steps),
        )


def total_pct(damages: Iterable[AssessedDamage]) -> Fraction:
    return sum((damage.pct for damage in damages), ZERO)
