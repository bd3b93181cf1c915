"""An early loss is measured from a yield ceiling, which depends on an age or a variety that may be blank."""

from dataclasses import replace

from claims.cases.ceilings import unknown_ceilings
from claims.doubt_codes import Code
from claims.doubts.in_case.missing_facts import plausible_days
from claims.doubts.in_case.trial import Trial, if_it_matters
from claims.doubts.in_records.under_review import Doubts, Policies, of
from claims.engine.case import Parcel
from tariffs.rulebook.rows import Row
from tariffs.rulebook.steps import step


def missing_ceilings(policies: Policies) -> Doubts:
    for pk, ids in unknown_ceilings(policies.trials).items():
        trial, facts, lowest = policies.trials[pk], [], []
        for parcel in trial.damaged:
            if parcel.id in ids and (rule := trial.situation(parcel).search("early_losses")):
                facts.append(step("ceiling_missing", rule, parcel=parcel.id))
                lowest.append(_at_lowest_ceiling(trial, parcel, rule))
        if facts:
            yield from of(pk, if_it_matters(Code.MISSING_CEILING, facts, trial.stake(lowest)))


def _at_lowest_ceiling(trial: Trial, parcel: Parcel, rule: Row) -> Parcel:
    """With the early season as long as it may be, or each of two blanks would hide the other."""
    situation, last_stage = trial.situation(parcel), rule["until"][-1]
    scale = situation.search("yield_rules")
    yields = [row["kg_ha"] for row in trial.book["yield_limits"].branches.get(scale and scale["scale"], ())]
    lowest = min((kg_ha * parcel.area_ha for kg_ha in yields if kg_ha), default=parcel.principal)
    stages = dict(parcel.stages)
    if window := situation.search("stage_windows", growth_stage=last_stage):
        stages.setdefault(last_stage, plausible_days(parcel, last_stage, window)[-1])
    return replace(parcel, ceiling_kg=lowest, stages=stages)
