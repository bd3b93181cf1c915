"""A field count that does not agree with the rest of its own appraisal."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from claims.doubt_codes import Code
from claims.doubts.in_case.missing_facts import plausible_days
from claims.doubts.in_case.trial import Found, Trial, if_it_matters, loss_inputs, with_damages
from claims.engine.case import Damage, Parcel
from claims.engine.rationals import ZERO
from claims.engine.samples import BunchSample, FruitSample, TreeCount
from tariffs.rulebook.minimum_samples import least_sample
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.tables.sampling import SamplePurpose, SampleUnit
from tariffs.rulebook.vocabulary import BunchPhase, GrowthStage, Procedure

_Contradiction = tuple[Code, Step, Damage]
"""With the damage as it would be without it."""


def contradictions(trial: Trial) -> Iterator[Found]:
    facts: dict[Code, list[Step]] = defaultdict(list)
    mended: dict[Code, dict[int, Damage]] = defaultdict(dict)
    for parcel in trial.damaged:
        for damage in parcel.damages:
            if damage.measure or damage.pruning:
                for check in (_wrong_phase, _pruning, _spread, _small_sample):
                    for code, fact, instead in check(trial, parcel, damage):
                        facts[code].append(fact)
                        mended[code][id(damage)] = instead
    for code, instead_of in mended.items():
        at_stake = trial.stake(with_damages(parcel, instead_of) for parcel in trial.damaged)
        yield from if_it_matters(code, facts[code], at_stake)


def _wrong_phase(trial: Trial, parcel: Parcel, damage: Damage) -> Iterator[_Contradiction]:
    if not isinstance(sample := damage.measure, BunchSample):
        return
    situation = trial.situation(parcel)

    def is_reached(stage: GrowthStage) -> bool | None:
        """None where the day of the loss leaves it open."""
        if stage in parcel.stages:
            return damage.date >= parcel.stages[stage]
        if not (window := situation.search("stage_windows", growth_stage=stage)):
            return None
        first, last = plausible_days(parcel, stage, window)
        return None if first <= damage.date < last else damage.date >= last

    ripening = is_reached(GrowthStage.VERAISON)
    # Berries of pea size have set, though smaller ones may have too.
    has_set = is_reached(GrowthStage.FRUIT_SIZE)
    if ripening:
        phase = BunchPhase.AFTER_VERAISON
    elif (sample.phase is BunchPhase.AFTER_VERAISON and ripening is False) or (
        sample.phase is BunchPhase.BEFORE_SET and has_set
    ):
        phase = BunchPhase.SET_TO_VERAISON
    else:
        return
    if phase is not sample.phase:
        source = trial.clause(Procedure.VALUATION)
        fact = step("wrong_phase", source, **loss_inputs(parcel, damage), phase=sample.phase, due_phase=phase)
        yield Code.WRONG_PHASE, fact, replace(damage, measure=replace(sample, phase=phase))


def _pruning(trial: Trial, parcel: Parcel, damage: Damage) -> Iterator[_Contradiction]:
    """The loss that called for pruning cannot be greater than the one appraised on that same area."""
    if not damage.pruning:
        return
    [report] = (report for report in trial.answer.parcels if report.id == parcel.id)
    same_storm = (each for each in report.damages if (each.risk, each.date) == (damage.risk, damage.date))
    on_area = max(
        each.pct * parcel.area_ha / (each.affected_area_ha or parcel.area_ha) for each in same_storm
    )
    facts = {"risk": damage.risk, "loss_date": damage.date, "pruned_on": damage.pruning.date}
    table, situation = trial.book["pruning_costs"], trial.situation(parcel)
    row = table.search(situation, facts | {"quantity_pct": damage.pruning.quantity_pct})
    if row and not table.search(situation, facts | {"quantity_pct": on_area}):
        inputs = {"quantity_pct": damage.pruning.quantity_pct, "damage_pct": on_area}
        fact = step("pruning_on_slight_damage", row, **loss_inputs(parcel, damage), **inputs)
        yield Code.PRUNING, fact, replace(damage, pruning=None)


def _spread(trial: Trial, parcel: Parcel, damage: Damage) -> Iterator[_Contradiction]:
    count, affected = damage.measure, damage.affected_area_ha
    if isinstance(count, TreeCount) and count.spread and affected and affected < parcel.area_ha:
        inputs = loss_inputs(parcel, damage) | {"affected_ha": affected, "area_ha": parcel.area_ha}
        fact = step("spread_on_part", trial.clause(Procedure.VALUATION), **inputs)
        yield Code.SPREAD, fact, replace(damage, measure=replace(count, spread=False))


def _small_sample(trial: Trial, parcel: Parcel, damage: Damage) -> Iterator[_Contradiction]:
    """Bunches are counted and vines are asked for, so only fewer bunches than vines is surely too few."""
    match damage.measure:
        case FruitSample(groups=groups):
            counted, unit = sum(groups.values()), SampleUnit.FRUITS
        case BunchSample(bunches=bunches):
            counted, unit = len(bunches), SampleUnit.VINES
        case _:
            return
    kg = parcel.expected_kg or parcel.total_insured
    facts: dict[str, Any] = {
        "crop": parcel.crop,
        "training": parcel.training,
        "kg": kg,
        "area_ha": parcel.area_ha,
    }
    least = least_sample(trial.book, purpose=SamplePurpose.FINAL, **facts)
    if least and least.row["unit"] is unit and counted < least.units:
        inputs = loss_inputs(parcel, damage) | {"counted": counted, "least": least.units, "unit": unit}
        unharmed = replace(damage, measure=None, pct=ZERO)
        yield Code.SMALL_SAMPLE, step("small_sample", least.row, **inputs), unharmed
