"""One parcel's damages, from what was appraised to what counts: size, cover, floors and caps."""

from bisect import insort
from operator import attrgetter

from claims.engine.admission import parcel_field
from claims.engine.assessed import AssessedDamage, AssessedParcel, total_pct
from claims.engine.case import Case, Damage, Parcel
from claims.engine.cover import ParcelCover, Verdict
from claims.engine.early_losses import restate_early_losses
from claims.engine.measures import measured
from claims.engine.rationals import HUNDRED, ONE, ZERO, Fraction
from claims.engine.situations import clause, loss_situation
from claims.engine.work import deduct_undone_work
from common import formats
from common.problems import Problem, Refused
from common.translation import gettext as _
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.stages import running_order
from tariffs.rulebook.steps import step
from tariffs.rulebook.varieties import implied_traits
from tariffs.rulebook.vocabulary import Guarantee, Parameter, Procedure

_BY_DATE = attrgetter("date")


def assess(case: Case, parcel: Parcel, situation: Situation) -> AssessedParcel:
    """`situation` is the parcel's own."""
    insured = parcel.total_insured
    expected = insured if parcel.expected_kg is None else parcel.expected_kg
    cover = ParcelCover(case, parcel, situation)
    assessed = AssessedParcel(parcel, cover, situation, insured, expected, parcel.price)
    if parcel.late_raise:
        source = clause(situation, Procedure.CAPITAL)
        assessed.steps.append(step("late_raise", source, quantity=parcel.late_raise))
    if parcel.damages and (parcel.variety or parcel.extra_early):
        _note_implied_traits(assessed)
    try:
        _appraise_all(assessed)
        restate_early_losses(assessed)
        _count(assessed)
        deduct_undone_work(assessed)
    except Refused as refusal:
        raise Refused(
            Problem(str(problem), field=parcel_field(parcel.id)) for problem in refusal.problems
        ) from None
    return assessed


def _note_implied_traits(parcel: AssessedParcel) -> None:
    situation = parcel.situation
    for fact, row in implied_traits(situation).items():
        if row[fact] != getattr(parcel.declared, fact):
            rule = "implied_destination" if fact == "destination" else "implied_variety_group"
            parcel.steps.append(step(rule, situation.rely_on(row), **{fact: row[fact]}))


def _appraise_all(parcel: AssessedParcel) -> None:
    lost: dict[Guarantee, Fraction] = {}
    # By date, then as listed: a sample describes only what earlier losses left.
    for damage in sorted(parcel.declared.damages, key=_BY_DATE):
        guarantee = damage.guarantee
        earlier_pct = lost.get(guarantee, ZERO)
        assessed = _appraise(damage, parcel, earlier_pct)
        parcel.damages.append(assessed)
        total = lost[guarantee] = earlier_pct + assessed.appraised_pct
        if total > HUNDRED:
            message = _("los daños en %(guarantee)s suman el %(total)s, y no pueden pasar de 100")
            raise Refused(message % {"guarantee": guarantee.label.lower(), "total": formats.percent(total)})


def _appraise(damage: Damage, parcel: AssessedParcel, earlier_pct: Fraction) -> AssessedDamage:
    area = parcel.declared.area_ha
    affected = damage.affected_area_ha or area
    if affected > area:
        message = _("la superficie afectada, %(affected)s, supera la de la parcela, %(area)s")
        raise Refused(message % {"affected": formats.hectares(affected), "area": formats.hectares(area)})
    verdict = parcel.cover.judge(damage, damage.guarantee)
    in_production, share = damage.guarantee is Guarantee.PRODUCTION, affected / area
    if (pct := damage.pct) is None:
        gauged, pct = _measured_on_parcel(damage, verdict, parcel, share=share, earlier_pct=earlier_pct)
    elif pct > (most := HUNDRED * share):
        message = _(
            "un daño del %(damage)s no cabe en la superficie afectada, que es el %(most)s de la parcela"
        )
        raise Refused(message % {"damage": formats.percent(pct), "most": formats.percent(most)})
    else:
        gauged = pct
    assessed = AssessedDamage(damage, verdict, in_production, pct, gauged)
    if verdict.covered and affected < area:
        limit = loss_situation(parcel.situation, damage, damage.guarantee).find(
            "parameters", parameter=Parameter.AFFECTED_AREA_MIN_HA, fallen_block=damage.fallen_block
        )
        if affected > limit["value"]:
            assessed.share = share
            verdict.steps.append(
                step("affected_area", limit, 100 * share, affected_ha=affected, area_ha=area)
            )
    return assessed


def _measured_on_parcel(
    damage: Damage, verdict: Verdict, parcel: AssessedParcel, *, share: Fraction, earlier_pct: Fraction
) -> tuple[Fraction, Fraction]:
    """The measure's result on the affected `share`, and the damage to the whole parcel.

    A sample speaks of the fruit that earlier losses left. A count of trees speaks of them all, and is cut.
    """
    left = 1 - earlier_pct / 100 if damage.guarantee is Guarantee.PRODUCTION else ONE
    situation = loss_situation(parcel.situation, damage, damage.guarantee)
    on_area, steps = measured(
        damage, situation, with_quality=verdict.exposure.with_quality, expected_kg=parcel.expected * share
    )
    pct = on_area * share * left
    if pct != on_area:
        inputs = {"measured_pct": on_area, "area_pct": 100 * share, "left_pct": 100 * left}
        steps.append(step("of_whole_parcel", clause(situation, Procedure.VALUATION), pct, **inputs))
    if pct > (rest := HUNDRED - earlier_pct):
        source = clause(situation, Procedure.VALUATION)
        steps.append(step("cut_to_rest", source, rest, damage_pct=pct, earlier_pct=earlier_pct))
        pct = rest
    verdict.steps[:0] = steps
    return on_area, pct


def _count(parcel: AssessedParcel) -> None:
    """A single damage counts only when it is strictly above its floor."""
    situation = parcel.situation
    under_cap: dict[Row, list[AssessedDamage]] = {}
    for damage in parcel.damages:
        verdict, pct = damage.verdict, damage.appraised_pct
        exposure = verdict.exposure
        if not (verdict.covered and (stage := exposure.stage) and exposure.floor):
            continue
        if not exposure.with_quality and damage.declared.quality_pct:
            quality = pct * damage.declared.quality_pct / (damage.declared.pct or 1)
            pct -= quality
            source = clause(situation, Procedure.MODULE_RISKS)
            verdict.steps.append(step("quality_left_out", source, pct, quality_pct=quality))
        floor, floor_pct = situation.rely_on(exposure.floor), exposure.floor_pct * damage.share
        damage.pct = damage.uncapped_pct = pct
        if stage.name not in parcel.counted:
            insort(parcel.stages, stage, key=running_order)
            parcel.counted[stage.name] = []
        if pct <= floor_pct:
            verdict.steps.append(step("under_floor", floor, ZERO, damage_pct=pct, floor_pct=floor_pct))
            continue
        damage.counted = True
        parcel.counted[stage.name].append(damage)
        if exposure.cap:
            under_cap.setdefault(situation.rely_on(exposure.cap), []).append(damage)
    for cap, damages in under_cap.items():
        _cap(damages, cap)


def _cap(damages: list[AssessedDamage], cap: Row) -> None:
    if (total := total_pct(damages)) > cap["pct"]:
        for damage in damages:
            damage.pct *= cap["pct"] / total
            damage.verdict.steps.append(step("capped", cap, damage.pct, total_pct=total, cap_pct=cap["pct"]))
