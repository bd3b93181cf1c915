"""A parcel and its damages, as the stages see them."""

from collections.abc import Iterable

from msgspec import Struct, field

from claims.engine.answer import DamageReport, ParcelReport
from claims.engine.case import Damage, Parcel
from claims.engine.cover import Insured, ParcelCover, Verdict
from claims.engine.rationals import HUNDRED, ONE, ZERO, Fraction
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.stages import Stage
from tariffs.rulebook.steps import Step


class AssessedDamage(Struct, eq=False):
    declared: Damage
    verdict: Verdict
    in_production: bool
    appraised_pct: Fraction
    """Of the whole parcel's expected production, covered or not."""
    gauged_pct: Fraction = ZERO
    """As it was typed, or as it was measured on what the affected area still had."""
    share: Fraction = ONE
    """The part of the parcel on which its floor, minimum and absolute deductible are reckoned."""
    uncapped_pct: Fraction = ZERO
    """The covered damage. Floors are tested on it."""
    pct: Fraction = ZERO
    """The covered damage, after caps."""
    counted: bool = False
    """Covered, and above its floor."""
    work_deduction: Fraction = ZERO

    def report(self) -> DamageReport:
        declared, verdict = self.declared, self.verdict
        return DamageReport(
            declared.risk,
            declared.date,
            declared.guarantee,
            self.appraised_pct,
            declared.affected_area_ha,
            verdict.covered,
            tuple(verdict.steps),
        )


class AssessedParcel(Struct, eq=False):
    declared: Parcel
    cover: ParcelCover
    situation: Situation
    total_insured: Fraction
    expected: Fraction
    price: Fraction
    damages: list[AssessedDamage] = field(default_factory=list)
    stages: list[Stage] = field(default_factory=list)
    """Those with a covered damage, even if it does not count, in running order."""
    counted: dict[str, list[AssessedDamage]] = field(default_factory=dict)
    """By the name of each of those stages."""
    steps: list[Step] = field(default_factory=list)
    price_cut: Fraction = ZERO
    """The share of the price that paid for work left undone."""
    unshown_pct: Fraction = ZERO
    """Lost early above a damage's own yield ceiling, where another damage has a higher one."""

    @property
    def insured_value(self) -> Fraction:
        return self.total_insured * self.price

    def insured(self, kind: Insured) -> Fraction:
        if kind is Insured.PRINCIPAL:
            return self.declared.principal
        if kind is Insured.BACKDATED:
            return min(self.declared.principal, self.declared.previous_insured_kg or ZERO)
        return self.total_insured

    def base_value(self, kind: Insured) -> Fraction:
        return self.value_of(self.insured(kind))

    def value_of(self, insured: Fraction) -> Fraction:
        return (insured if insured < self.expected else self.expected) * self.price

    def report(self) -> ParcelReport:
        left_pct, damages = HUNDRED - self.unshown_pct, []
        for damage in self.damages:
            damages.append(damage.report())
            if damage.in_production:
                left_pct -= damage.appraised_pct
        final = self.expected * left_pct / HUNDRED
        return ParcelReport(
            self.declared.id, self.total_insured, self.expected, final, tuple(damages), tuple(self.steps)
        )


def total_pct(damages: Iterable[AssessedDamage]) -> Fraction:
    # A loop takes a third of the time that `sum` takes over one or two damages.
    total = ZERO
    for damage in damages:
        total += damage.pct
    return total
