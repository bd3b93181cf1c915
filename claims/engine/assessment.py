"""One parcel's damages, from what was appraised to what counts: size, cover, floors and caps."""

from collections import defaultdict
from datetime import date

from claims.engine.admission import parcel_field
from claims.engine.assessed import AssessedDamage, AssessedParcel, total_pct
from claims.engine.case import Case, Damage, Parcel
from claims.engine.cover import ParcelCover
from claims.engine.measures import measured
from claims.engine.rationals import ONE, ZERO, Fraction
from claims.engine.situations import clause, parcel_situation
from claims.engine.work import deduct_undone_work
from common import formats
from common.problems import Problem, Refused
from common.translation import gettext as _
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.stages import Stage
from tariffs.rulebook.steps import step
from tariffs.rulebook.vocabulary import Guarantee, Parameter, Procedure


def assess(case: Case, parcel: Parcel, declaration: Situation) -> AssessedParcel:
    cover = ParcelCover(case, parcel, parcel_situation(declaration, parcel))
    expected = parcel.total_insured if parcel.expected_kg is None else parcel.expected_kg
    assessed = AssessedParcel(parcel, cover, expected)
    if parcel.late_raise:
        source = clause(cover.situation, Procedure.CAPITAL)
        assessed.steps.append(step("late_raise", source, quantity=parcel.late_raise))
    try:
        # By date, then as listed: a sample describes only what earlier losses left.
        for damage in sorted(parcel.damages, key=lambda damage: damage.date):
            assessed.damages.append(_appraise(damage, assessed))
            _check_total(assessed, damage.guarantee)
        _restate_early_losses(assessed)
        _count(assessed)
        _cap(assessed)
        deduct_undone_work(assessed)
    except Refused as refusal:
        raise Refused(
            Problem(str(problem), field=parcel_field(parcel)) for problem in refusal.problems
        ) from None
    return assessed


def floor_in(stage: Stage, damage: AssessedDamage, situation: Situation) -> Row:
    return situation.find("floors", stage=stage.name, guarantee=stage.guarantee, risk=damage.verdict.risk)


def _appraise(damage: Damage, parcel: AssessedParcel) -> AssessedDamage:
    area = parcel.declared.area_ha
    affected = damage.affected_area_ha or area
    if affected > area:
        message = _("la superficie afectada, %(affected)s, supera la de la parcela, %(area)s")
        raise Refused(message % {"affected": formats.hectares(affected), "area": formats.hectares(area)})
    verdict = parcel.cover.judge(damage, damage.guarantee)
    situation = parcel.situation.given(risk=damage.risk, guarantee=damage.guarantee, loss_date=damage.date)
    if damage.pct is None:
        on_area, steps = measured(
            damage,
            situation,
            with_quality=verdict.with_quality,
            expected_kg=parcel.expected * affected / area,
        )
        left = (
            1 - _appraised_total(parcel, damage.guarantee) / 100
            if damage.guarantee is Guarantee.PRODUCTION
            else ONE
        )
        pct = on_area * affected / area * left
        if pct != on_area:
            source = clause(situation, Procedure.VALUATION)
            steps.append(
                step(
                    "of_whole_parcel",
                    source,
                    pct,
                    measured_pct=on_area,
                    area_pct=100 * affected / area,
                    left_pct=100 * left,
                )
            )
        verdict.steps[:0] = steps
    else:
        pct = damage.pct
        if pct > (most := 100 * affected / area):
            message = _(
                "un daño del %(damage)s no cabe en la superficie afectada, que es el %(most)s de la parcela"
            )
            raise Refused(message % {"damage": formats.percent(pct), "most": formats.percent(most)})
    assessed = AssessedDamage(damage, verdict, pct)
    if verdict.covered and affected < area:
        limit = situation.find(
            "parameters", parameter=Parameter.AFFECTED_AREA_MIN_HA, fallen_block=damage.fallen_block
        )
        if affected > limit["value"]:
            assessed.share = affected / area
            verdict.steps.append(
                step("affected_area", limit, 100 * assessed.share, affected_ha=affected, area_ha=area)
            )
    return assessed


def _appraised_total(parcel: AssessedParcel, guarantee: Guarantee) -> Fraction:
    return sum(
        (damage.appraised_pct for damage in parcel.damages if damage.declared.guarantee is guarantee), ZERO
    )


def _check_total(parcel: AssessedParcel, guarantee: Guarantee) -> None:
    if (total := _appraised_total(parcel, guarantee)) > 100:
        message = _("los daños en %(guarantee)s suman el %(total)s, y no pueden pasar de 100")
        raise Refused(message % {"guarantee": guarantee.label.lower(), "total": formats.percent(total)})


def _restate_early_losses(parcel: AssessedParcel) -> None:
    """Before fruit set or thinning ends, the crop is taken to be no larger than its yield ceiling."""
    ceiling = parcel.declared.ceiling_kg
    if ceiling is None or parcel.expected <= ceiling or not (rule := parcel.situation.search("early_losses")):
        return
    until = max((parcel.cover.date_of(stage) or date.min for stage in rule["until"]), default=date.min)
    production = [damage for damage in parcel.damages if damage.in_production]
    early = [damage for damage in production if damage.declared.date <= until]
    lost = sum((damage.appraised_pct for damage in early), ZERO) / 100
    if not any(damage.verdict.covered and damage.appraised_pct for damage in early):
        return
    # What the early losses left is really on the trees, even where it is more than the ceiling.
    left = parcel.expected * (1 - lost)
    expected = max(ceiling, left)
    restated = 1 - left / expected
    for damage in production:
        if before := damage.appraised_pct:
            # A later loss keeps its share of what the early ones left.
            damage.appraised_pct *= restated / lost if damage in early else (1 - restated) / (1 - lost)
            steps = damage.verdict.steps
            # An uncovered damage keeps its reason as its last step.
            steps.insert(
                len(steps) if damage.verdict.covered else -1,
                step("restated", rule, damage.appraised_pct, damage_pct=before, ceiling_kg=ceiling),
            )
    parcel.steps.append(step("yield_ceiling", rule, expected, expected_kg=parcel.expected))
    parcel.expected = expected


def _count(parcel: AssessedParcel) -> None:
    """A single damage counts only when it is strictly above its floor."""
    for damage in parcel.damages:
        verdict, pct = damage.verdict, damage.appraised_pct
        if not verdict.covered or verdict.stage is None:
            continue
        if damage.declared.quality_pct and not verdict.with_quality:
            quality = pct * damage.declared.quality_pct / (damage.declared.pct or 1)
            pct -= quality
            source = clause(parcel.situation, Procedure.MODULE_RISKS)
            verdict.steps.append(step("quality_left_out", source, pct, quality_pct=quality))
        floor = floor_in(verdict.stage, damage, parcel.situation)
        damage.pct = damage.uncapped_pct = pct
        damage.counted = pct > floor["pct"] * damage.share
        if not damage.counted:
            verdict.steps.append(
                step("under_floor", floor, ZERO, damage_pct=pct, floor_pct=floor["pct"] * damage.share)
            )


def _cap(parcel: AssessedParcel) -> None:
    under_cap: dict[Row, list[AssessedDamage]] = defaultdict(list)
    for damage in parcel.damages:
        if (
            damage.counted
            and damage.in_production
            and (cap := parcel.situation.search("caps", risk=damage.verdict.risk))
        ):
            under_cap[cap].append(damage)
    for cap, damages in under_cap.items():
        if (total := total_pct(damages)) > cap["pct"]:
            for damage in damages:
                damage.pct *= cap["pct"] / total
                damage.verdict.steps.append(
                    step("capped", cap, damage.pct, total_pct=total, cap_pct=cap["pct"])
                )
