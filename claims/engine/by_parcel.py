"""Stages settled parcel by parcel, each passing its remainder to those after it."""

from bisect import insort
from collections.abc import Iterable

from msgspec import Struct

from claims.engine.answer import Line
from claims.engine.assessed import AssessedDamage, AssessedParcel, total_pct
from claims.engine.bases import gross_amount
from claims.engine.case import Findings
from claims.engine.cover import Insured
from claims.engine.net import Tally
from claims.engine.penalties import Penalties
from claims.engine.rationals import ONE, ZERO, Fraction
from claims.engine.situations import clause
from claims.engine.terms import Terms, floor_of, terms_of
from tariffs.rulebook.rows import Row
from tariffs.rulebook.stages import Stage
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.vocabulary import Procedure


class Inflow(Struct):
    """Damage that earlier stages lend to this one, and the damages it comes from."""

    pct: Fraction
    sources: list[AssessedDamage]

    def within(self, share: Fraction) -> Fraction:
        """It counts only as far as it lies in the area being tried."""
        if not self.pct or not self.sources:
            return ZERO
        if share == ONE:
            return self.pct
        inside = sum((damage.pct * min(ONE, share / damage.share) for damage in self.sources), ZERO)
        return self.pct * inside / total_pct(self.sources)


class Attempt(Struct):
    share: Fraction
    damages: list[AssessedDamage]
    payable: Fraction
    steps: list[Step]


class ParcelStages:
    def __init__(self, parcel: AssessedParcel, findings: Findings, penalties: Penalties) -> None:
        self.parcel = parcel
        self.findings = findings
        self.penalties = penalties
        self.stages = [stage for stage in parcel.stages if stage.by_parcel]
        self.payable: dict[str, Fraction] = {}
        self.production_gross = ZERO

    def lines(self) -> list[Line]:
        parcel, lines = self.parcel, []
        for stage in self.stages:
            parcel.situation.rely_on(stage.row)
            source = clause(parcel.situation, Procedure.PARCEL_SUM)
            net, steps = self._settle(stage, source).close(source)
            lines.append(Line(stage.guarantee, parcel.declared.id, stage.group, net, steps))
        return lines

    def _settle(self, stage: Stage, source: Row) -> Tally:
        parcel, situation = self.parcel, self.parcel.situation
        if not (own := parcel.counted[stage.name]):
            return Tally(
                ZERO, [step("nothing_counted", clause(situation, Procedure.MINIMUM), ZERO)], situation
            )
        terms = terms_of(stage, situation)
        best = self._best_attempt(stage, terms, own)
        self.payable[stage.name] = best.payable

        by_kind: dict[Insured, Fraction] = {}
        for damage in best.damages:
            kind = damage.verdict.insured
            by_kind[kind] = by_kind.get(kind, ZERO) + damage.pct
        bases, steps = self._bases(by_kind, source)
        steps += terms.steps
        steps += best.steps
        if not best.payable:
            return Tally(ZERO, steps, situation)
        gross, gross_steps = gross_amount(best.payable, by_kind, bases, source)
        tally = Tally(gross, steps + gross_steps, situation)
        if gross:
            price_cut = ZERO
            if own[0].in_production:
                self.production_gross += gross
                price_cut = gross * parcel.price_cut
            tally.adjust(best.damages, price_cut=price_cut, insured_value=parcel.insured_value)
            tally.apply_capital(stage)
            tally.apply_equity(self.findings)
            tally.apply_penalties(
                self.penalties.on_parcel(parcel.declared, husbandry_pct=parcel.declared.husbandry_pct)
            )
        return tally

    def _best_attempt(self, stage: Stage, terms: Terms, own: list[AssessedDamage]) -> Attempt:
        """The affected area that pays the most; of those that pay the same, the widest."""
        carry, lift = self._carry(stage), self._lift(stage)
        if len(own) == 1:
            return _attempt(stage, terms, own, own[0].share, carry, lift)
        attempts = [
            _attempt(stage, terms, [damage for damage in own if damage.share <= share], share, carry, lift)
            for share in {damage.share for damage in own}
        ]
        return max(attempts, key=lambda attempt: (attempt.payable, attempt.share))

    def _counted(self, names: tuple[str, ...]) -> list[AssessedDamage]:
        return [
            damage
            for stage in self.stages
            if stage.name in names
            for damage in self.parcel.counted[stage.name]
        ]

    def _paid(self, names: tuple[str, ...]) -> Fraction:
        return sum([pct for name, pct in self.payable.items() if name in names], ZERO)

    def _carry(self, stage: Stage) -> Inflow | None:
        """What the named stages counted and did not pay. This stage's floors apply to it as well."""
        if not stage.carry:
            return None
        sources = []
        for damage in self._counted(stage.carry):
            floor_pct = floor_of(self.parcel.situation, stage, damage.verdict.exposure.risk)
            if damage.uncapped_pct > floor_pct * damage.share:
                sources.append(damage)
        return Inflow(max(ZERO, total_pct(sources) - self._paid(stage.carry)), sources)

    def _lift(self, stage: Stage) -> Inflow | None:
        """What helps to pass the minimum, and is never paid here."""
        if not (stage.lift_counted or stage.lift_payable):
            return None
        counted = self._counted(stage.lift_counted)
        lift_pct = total_pct(counted) + self._paid(stage.lift_payable)
        return Inflow(lift_pct, counted + self._counted(stage.lift_payable))

    def _bases(self, kinds: Iterable[Insured], source: Row) -> tuple[dict[Insured, Fraction], list[Step]]:
        """The base value of each kind of insured kilos, with a step for each that differs."""
        parcel, bases = self.parcel, {}
        quantities: list[tuple[Fraction, Fraction]] = []
        for kind in kinds:
            insured = parcel.insured(kind)
            bases[kind] = value = parcel.value_of(insured)
            if (insured, value) not in quantities:
                insort(quantities, (insured, value))
        price, expected = parcel.price, parcel.expected
        return bases, [
            step("seedling_value", source, value, seedlings=insured, unit_price=price)
            if parcel.situation["seedlings"]
            else step("base_value", source, value, insured_kg=insured, expected_kg=expected, unit_price=price)
            for insured, value in quantities
        ]


def _attempt(
    stage: Stage,
    terms: Terms,
    damages: list[AssessedDamage],
    share: Fraction,
    carry: Inflow | None,
    lift: Inflow | None,
) -> Attempt:
    """The stage tried on one affected area, with the damages that fit in it."""
    damage_pct = total_pct(damages)
    listed = [[damage.declared.risk, damage.declared.date, damage.pct] for damage in damages]
    steps = [step("own_damage", stage.row, damage_pct, damages=listed)]
    if share < ONE:
        steps.append(step("on_affected_area", stage.row, share_pct=100 * share))
    if carry and (carried := carry.within(share)):
        earlier_pct = total_pct(carry.sources)
        steps.append(
            step(
                "carry" if carried == carry.pct else "carry_within_area",
                stage.row,
                damage_pct + carried,
                damage_pct=damage_pct,
                earlier_pct=earlier_pct,
                paid_pct=earlier_pct - carry.pct,
                carried_pct=carried,
            )
        )
        damage_pct += carried
    if lifted := lift.within(share) if lift else ZERO:
        steps.append(step("lift", stage.row, lift_pct=lifted))
    payable, test_steps = terms.payable(damage_pct, lift=lifted, share=share)
    return Attempt(share, damages, payable, steps + test_steps)
