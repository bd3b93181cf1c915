"""Stages settled parcel by parcel, each passing its remainder to those after it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from claims.engine.answer import Line
from claims.engine.assessed import AssessedDamage, AssessedParcel, total_pct
from claims.engine.assessment import floor_in
from claims.engine.bases import gross_amount
from claims.engine.case import Findings
from claims.engine.cover import Insured
from claims.engine.net import Tally
from claims.engine.penalties import Penalties
from claims.engine.rationals import ONE, ZERO, Fraction
from claims.engine.situations import clause
from claims.engine.terms import Terms, terms_of
from tariffs.rulebook.stages import Stage
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.vocabulary import Guarantee, Procedure, StageKind


@dataclass(slots=True)
class Inflow:
    """Damage that earlier stages lend to this one, and the damages it comes from."""

    pct: Fraction
    sources: list[AssessedDamage]

    def within(self, share: Fraction) -> Fraction:
        """It counts only as far as it lies in the area being tried."""
        if not self.pct or not self.sources:
            return ZERO
        inside = sum((damage.pct * min(ONE, share / damage.share) for damage in self.sources), ZERO)
        return self.pct * inside / total_pct(self.sources)


@dataclass(slots=True)
class Attempt:
    share: Fraction
    damages: list[AssessedDamage]
    payable: Fraction
    steps: list[Step]


class ParcelStages:
    def __init__(self, parcel: AssessedParcel, findings: Findings, penalties: Penalties) -> None:
        self.parcel = parcel
        self.findings = findings
        self.penalties = penalties
        self.stages = {stage.name: stage for stage in parcel.cover.stages if stage.kind is StageKind.PARCEL}
        self.payable: dict[str, Fraction] = defaultdict(Fraction)
        self.production_gross = ZERO

    def lines(self) -> Iterator[Line]:
        for stage in self.stages.values():
            if self.parcel.covered_in(stage):
                self.parcel.situation.rely_on(stage.row)
                net, steps = self._settle(stage).close(Procedure.PARCEL_SUM)
                yield Line(stage.guarantee, self.parcel.declared.id, stage.group, net, steps)

    def _settle(self, stage: Stage) -> Tally:
        parcel, situation = self.parcel, self.parcel.situation
        if not (own := parcel.counted_in(stage)):
            return Tally(
                ZERO, [step("nothing_counted", clause(situation, Procedure.MINIMUM), ZERO)], situation
            )
        terms = terms_of(stage, situation)
        carry, lift = self._carry(stage), self._lift(stage)
        attempts = [
            self._attempt(stage, terms, own, share, carry, lift) for share in {damage.share for damage in own}
        ]
        best = max(attempts, key=lambda attempt: (attempt.payable, attempt.share))
        self.payable[stage.name] = best.payable

        by_kind: dict[Insured, Fraction] = defaultdict(Fraction)
        for damage in best.damages:
            by_kind[damage.verdict.insured] += damage.pct
        steps = [*self._base_steps(by_kind), *terms.steps, *best.steps]
        if not best.payable:
            return Tally(ZERO, steps, situation)
        bases = {kind: parcel.base_value(kind) for kind in by_kind}
        gross, gross_steps = gross_amount(
            best.payable, by_kind, bases, clause(situation, Procedure.PARCEL_SUM)
        )
        tally = Tally(gross, steps + gross_steps, situation)
        if gross:
            in_production = stage.guarantee is Guarantee.PRODUCTION
            self.production_gross += gross * in_production
            price_cut = gross * parcel.price_cut * in_production
            tally.adjust(best.damages, price_cut=price_cut, insured_value=parcel.insured_value)
            tally.apply_capital(stage)
            tally.apply_equity(self.findings)
            tally.apply_penalties(
                self.penalties.on_parcel(parcel.declared, husbandry_pct=parcel.declared.husbandry_pct)
            )
        return tally

    def _attempt(
        self,
        stage: Stage,
        terms: Terms,
        own: list[AssessedDamage],
        share: Fraction,
        carry: Inflow,
        lift: Inflow,
    ) -> Attempt:
        """The stage tried on one affected area, with the damages that fit in it."""
        damages = [damage for damage in own if damage.share <= share]
        damage_pct = total_pct(damages)
        listed = [[damage.declared.risk, damage.declared.date, damage.pct] for damage in damages]
        steps = [step("own_damage", stage.row, damage_pct, damages=listed)]
        if share < 1:
            steps.append(step("on_affected_area", stage.row, share_pct=100 * share))
        if carried := carry.within(share):
            steps.append(
                step(
                    "carry" if carried == carry.pct else "carry_within_area",
                    stage.row,
                    damage_pct + carried,
                    damage_pct=damage_pct,
                    earlier_pct=total_pct(carry.sources),
                    paid_pct=total_pct(carry.sources) - carry.pct,
                    carried_pct=carried,
                )
            )
        if lifted := lift.within(share):
            steps.append(step("lift", stage.row, lift_pct=lifted))
        payable, test_steps = terms.payable(damage_pct + carried, lift=lifted, share=share)
        return Attempt(share, damages, payable, steps + test_steps)

    def _counted(self, names: tuple[str, ...]) -> list[AssessedDamage]:
        return [
            damage
            for name in names
            if name in self.stages
            for damage in self.parcel.counted_in(self.stages[name])
        ]

    def _carry(self, stage: Stage) -> Inflow:
        """What the named stages counted and did not pay. This stage's floors apply to it as well."""
        situation = self.parcel.situation
        sources = [
            damage
            for damage in self._counted(stage.carry)
            if damage.uncapped_pct > floor_in(stage, damage, situation)["pct"] * damage.share
        ]
        paid = sum((self.payable[name] for name in stage.carry), ZERO)
        return Inflow(max(ZERO, total_pct(sources) - paid), sources)

    def _lift(self, stage: Stage) -> Inflow:
        """What helps to pass the minimum, and is never paid here."""
        counted = self._counted(stage.lift_counted)
        paid = sum((self.payable[name] for name in stage.lift_payable), ZERO)
        return Inflow(total_pct(counted) + paid, counted + self._counted(stage.lift_payable))

    def _base_steps(self, kinds: dict[Insured, Fraction]) -> Iterator[Step]:
        parcel = self.parcel
        source, price = clause(parcel.situation, Procedure.PARCEL_SUM), parcel.declared.price
        for insured, kind in sorted({parcel.insured(kind): kind for kind in kinds}.items()):
            value = parcel.base_value(kind)
            if parcel.declared.has_seedlings:
                yield step("seedling_value", source, value, seedlings=insured, unit_price=price)
            else:
                yield step(
                    "base_value",
                    source,
                    value,
                    insured_kg=insured,
                    expected_kg=parcel.expected,
                    unit_price=price,
                )
