"""Installations: one line each, with no deductible."""

from claims.engine.answer import Line
from claims.engine.case import Findings, Installation, InstallationDamage
from claims.engine.cover import ParcelCover
from claims.engine.net import Tally
from claims.engine.penalties import Penalties
from claims.engine.rationals import HUNDRED, ONE, ZERO, Fraction
from claims.engine.situations import clause
from tariffs.rulebook.rows import Row
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.vocabulary import Group, Guarantee, Parameter, Procedure


class InstallationClaim:
    def __init__(self, installation: Installation, cover: ParcelCover) -> None:
        self.installation = installation
        self.cover = cover
        self.situation = cover.situation.given(guarantee=Guarantee.INSTALLATIONS)
        self.kind = self.situation.find("installations", kind=installation.kind)

    def line(self, findings: Findings, penalties: Penalties) -> Line:
        steps: list[Step] = []
        amounts = [self._indemnifiable(damage, steps) for damage in self.installation.damages]
        tally = Tally(sum(amounts, ZERO), steps, self.situation)
        if tally.amount:
            if len(amounts) > 1:
                tally.becomes(tally.amount, "gross_sum", Procedure.INSTALLATION_SUM)
            tally.limit_to(self.installation.capital)
            tally.apply_equity(findings)
            tally.apply_penalties(penalties.on_installation(self.installation, self.cover.parcel))
        net, all_steps = tally.close(clause(self.situation, Procedure.INSTALLATION_SUM))
        return Line(Guarantee.INSTALLATIONS, self.installation.id, Group.INSTALLATION, net, all_steps)

    def _indemnifiable(self, damage: InstallationDamage, steps: list[Step]) -> Fraction:
        item, kind = self.installation, self.kind
        steps.append(
            step(
                "installation_loss",
                kind,
                risk=damage.risk,
                loss_on=damage.date,
                capital_eur=item.capital,
                age=item.age_years,
            )
        )
        verdict = self.cover.judge(damage, Guarantee.INSTALLATIONS)
        steps += verdict.steps
        if not verdict.covered:
            return ZERO
        if item.age_years > kind["max_age"] and not item.certified:
            steps.append(step("too_old", kind, ZERO, max_age=kind["max_age"]))
            return ZERO
        if kind["needs_structural"] and not (damage.structural or verdict.exposure.waives_structural):
            steps.append(step("not_structural", clause(self.situation, Procedure.MINIMUM), ZERO))
            return ZERO

        value = self._valued(damage, ONE, steps)
        share = self._parameter(Parameter.INSTALLATION_MINIMUM_PCT)
        minimum = min(item.capital * share["value"] / 100, kind["minimum_eur"])
        test = {"minimum_eur": minimum, "capital_pct": share["value"], "kind_eur": kind["minimum_eur"]}
        if value < minimum:
            steps.append(step("installation_minimum_not_met", share, ZERO, **test))
            return ZERO
        steps.append(step("installation_minimum_met", share, **test))

        threshold = self._parameter(Parameter.UNDERINSURED_AT_PCT)
        ratio = item.capital / item.replacement_value
        if 100 * ratio > threshold["value"]:
            return value
        steps.append(
            step(
                "underinsured",
                threshold,
                100 * ratio,
                capital_eur=item.capital,
                replacement_eur=item.replacement_value,
            )
        )
        return self._valued(damage, ratio, steps)

    def _valued(self, damage: InstallationDamage, ratio: Fraction, steps: list[Step]) -> Fraction:
        """The proportional rule's ratio goes before the limit, or a total loss would be cut twice."""
        item, source = self.installation, clause(self.situation, Procedure.INSTALLATION_VALUE)
        value = ZERO

        def add(rule: str, row: Row, amount: Fraction, cost: Fraction, **inputs: Fraction) -> None:
            nonlocal value
            value += amount
            steps.append(step(rule, row, amount, cost_eur=cost, insured_pct=100 * ratio, **inputs))

        if damage.salvage:
            limit = self._parameter(Parameter.SALVAGE_LIMIT_PCT)
            most = item.capital * limit["value"] / 100
            add("salvage", limit, min(damage.salvage, most) * ratio, damage.salvage, limit_eur=most)
        if damage.debris:
            add("debris", source, damage.debris * ratio, damage.debris)
        if damage.cover_cost and damage.cover_life_months:
            worn = min(ONE, (damage.cover_age_months or ZERO) / damage.cover_life_months)
            add(
                "cover_material",
                source,
                damage.cover_cost * (1 - worn) * ratio,
                damage.cover_cost,
                worn_pct=100 * worn,
            )
        if damage.other_cost and damage.rebuilt:
            limit_pct, rest = self._age_limit(), max(ZERO, item.capital - value)
            amount = min(damage.other_cost * ratio, rest * limit_pct / 100)
            add("rebuilt", source, amount, damage.other_cost, limit_pct=limit_pct, rest_eur=rest)
        elif damage.other_cost:
            worn = min(ONE, item.age_years / self.kind["max_age"]) if self.kind["max_age"] else ONE
            add(
                "not_rebuilt",
                source,
                damage.other_cost * (1 - worn) * ratio,
                damage.other_cost,
                worn_pct=100 * worn,
            )
        steps.append(step("installation_damage", source, value))
        return value

    def _age_limit(self) -> Fraction:
        """100 % up to the full-value age, then a straight line down to the limit at the insurable age."""
        age, full_until, oldest = (
            self.installation.age_years,
            self.kind["full_value_age"],
            self.kind["max_age"],
        )
        if age <= full_until:
            return HUNDRED
        lowest = self._parameter(Parameter.OLD_INSTALLATION_LIMIT_PCT)["value"]
        return lowest if age >= oldest else 100 - (100 - lowest) * (age - full_until) / (oldest - full_until)

    def _parameter(self, parameter: Parameter) -> Row:
        return self.situation.find("parameters", parameter=parameter)
