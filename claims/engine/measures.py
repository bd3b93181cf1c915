"""From field counts to the percentage lost of what was still on the affected area."""

from claims.engine.case import Damage
from claims.engine.rationals import HUNDRED, ZERO, Fraction
from claims.engine.samples import BunchSample, FruitSample, Measure, NextCrop, TreeCount
from claims.engine.situations import earliest_date
from common import formats
from common.problems import Refused
from common.translation import gettext as _
from tariffs.rulebook.conditions import named_values
from tariffs.rulebook.memo import remembered
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.texts import plan_text
from tariffs.rulebook.vocabulary import BunchPhase, GrowthStage

Measured = tuple[Fraction, list[Step]]


def measured(damage: Damage, situation: Situation, *, with_quality: bool, expected_kg: Fraction) -> Measured:
    match damage.measure:
        case FruitSample() as sample:
            return _fruit(sample, situation, with_quality)
        case BunchSample() as sample:
            return _bunches(sample, situation)
        case TreeCount() as count:
            return _trees(count, situation)
        case NextCrop() as crop:
            return _next_crop(crop, situation, expected_kg)
    raise AssertionError(damage.measure)


def measured_quantity(measure: Measure) -> Fraction:
    """The part of a measure's result that is a loss in quantity."""
    if isinstance(measure, BunchSample):
        return sum(measure.bunches, ZERO) / len(measure.bunches)
    return measure.quantity_pct if isinstance(measure, FruitSample) else ZERO


def _fruit(sample: FruitSample, situation: Situation, with_quality: bool) -> Measured:
    """The norm's groups, then the annex's increment, then quantity and quality together."""
    table = situation.find("fruit_samples", sample=sample.table)
    quality, steps = _fruit_quality(sample, table) if with_quality else (ZERO, [step("no_quality", table)])
    total = sample.quantity_pct + quality * sample.k * (1 - sample.quantity_pct / 100)
    steps.append(
        step("sample_total", table, total, quantity_pct=sample.quantity_pct, quality_pct=quality, k=sample.k)
    )
    if (threshold := table["severe_above"]) is not None and total > threshold:
        damage, total = total, min(HUNDRED, 2 * total - threshold)
        steps.append(step("severe_damage", table, total, damage_pct=damage, threshold_pct=threshold))
    if (factor := table["final_factor"]) is not None:
        total = min(HUNDRED, total * factor)
        steps.append(step("sample_factor", table, total, factor=factor))
    return total, steps


def _fruit_quality(sample: FruitSample, table: Row) -> Measured:
    if not (fruits := sum(sample.groups.values())):
        raise Refused(_("la muestra no tiene ningún fruto"))
    loss_by_group = {group: table[f"group_{group.lower()}"] for group in sample.groups}
    if sample.group_a_pct is not None:
        if sample.group_a_pct > (limit := table["group_a_max"] or table["group_a"]):
            raise Refused(_("el grupo A admite hasta el %(limit)s") % {"limit": formats.percent(limit)})
        loss_by_group["A"] = sample.group_a_pct
    counted = {group: count for group, count in sample.groups.items() if count}
    if missing := [group for group in counted if loss_by_group[group] is None]:
        raise Refused(
            _("la tabla «%(table)s» no tiene grupo %(group)s")
            % {"table": plan_text(table["name"]), "group": missing[0]}
        )
    quality = sum((count * loss_by_group[group] for group, count in counted.items()), ZERO) / fruits
    groups = [[group, count, loss_by_group[group]] for group, count in sorted(counted.items())]
    steps = [step("fruit_groups", table, quality, fruits=fruits, groups=groups)]
    if table["increment_above"] is not None and quality > table["increment_above"]:
        marked = Fraction(100 * (fruits - sample.groups.get("A", 0)), fruits)
        hit = marked if sample.hit_pct is None else sample.hit_pct
        increment = max(ZERO, hit / quality - (table["increment_ratio"] or 0)) * (
            table["increment_rate"] or 0
        )
        if increment:
            quality = min(HUNDRED, quality * (1 + increment / 100))
            steps.append(step("quality_increment", table, quality, hit_pct=hit, increment_pct=increment))
    return quality, steps


def _bunches(sample: BunchSample, situation: Situation) -> Measured:
    """Each bunch goes through its table before the mean is taken."""
    table = situation.find("bunch_tables", phase=sample.phase)
    veraison = earliest_date(situation, GrowthStage.VERAISON)
    if sample.phase is BunchPhase.AFTER_VERAISON and veraison and situation["loss_date"] < veraison:
        raise Refused(_("en esta variedad no hay envero antes del %(day)s") % {"day": formats.day(veraison)})
    totals = [_through_curve(situation, loss, table["curve"]) for loss in sample.bunches]
    damage = sum(totals, ZERO) / len(totals)
    quantity = measured_quantity(sample)
    steps = [step("bunch_mean", table, damage, bunches=len(totals), quantity_pct=quantity)]
    if table["by_berries"] and sample.berries is not None:
        size = situation.find("berry_factors", berries=sample.berries)
        damage = min(HUNDRED, damage * size["factor"])
        steps.append(step("berry_factor", size, damage, berries=sample.berries, factor=size["factor"]))
    return damage, steps


@remembered
def _through_curve(situation: Situation, loss: Fraction, curve: str | None) -> Fraction:
    if curve is None:
        return loss
    rows = situation.book["bunch_curves"].branches.get(curve, ())
    points = {point for row in rows for point in named_values(row.when.get("quantity_pct", frozenset()))}
    # With no point on one side, looking the loss itself up reports the gap.
    left = max((point for point in points if point <= loss), default=loss)
    right = min((point for point in points if point >= loss), default=loss)
    start, end = (situation.find("bunch_curves", curve=curve, quantity_pct=point) for point in (left, right))
    if left == right or end["is_step"]:
        return end["total_pct"]
    return start["total_pct"] + (end["total_pct"] - start["total_pct"]) * (loss - left) / (right - left)


def _trees(count: TreeCount, situation: Situation) -> Measured:
    if count.dead_pct + count.pruned_pct > 100:
        raise Refused(_("los árboles muertos y los podados suman más de 100"))
    row = situation.find("tree_losses", dead_pct=count.dead_pct, spread=count.spread, uprooted=count.uprooted)
    if (fixed := row["fixed_pct"]) is not None:
        return fixed, [step("trees_uprooted", row, fixed, dead_pct=count.dead_pct)]
    factors = {name: row[name] or ZERO for name in ("dead_factor", "pruned_factor")}
    damage = min(
        HUNDRED, count.dead_pct * factors["dead_factor"] + count.pruned_pct * factors["pruned_factor"]
    )
    rule = "trees_dead_and_pruned" if count.pruned_pct else "trees_dead"
    return damage, [step(rule, row, damage, dead_pct=count.dead_pct, pruned_pct=count.pruned_pct, **factors)]


def _next_crop(crop: NextCrop, situation: Situation, expected_kg: Fraction) -> Measured:
    """Wood that survived: what the next harvest, with its own losses added back, falls short by."""
    row = situation.search("next_crop")
    if row is None or situation["seedlings"]:
        raise Refused(_("el plan no compensa la cosecha siguiente para este cultivo, riesgo y fecha"))
    if (
        (row["needs_effects"] and not crop.effects_verified)
        or (row["defoliation_above"] is not None and crop.defoliation_pct <= row["defoliation_above"])
        or (row["wounds_above"] is not None and crop.wound_ratio <= row["wounds_above"])
    ):
        return ZERO, [step("next_crop_without_effects", row, ZERO)]
    reference = crop.reference_kg or expected_kg
    obtained = crop.next_final_kg + crop.next_lost_kg
    damage = min(row["max_pct"], 100 * max(ZERO, reference - obtained) / expected_kg) if expected_kg else ZERO
    inputs = {"reference_kg": reference, "obtained_kg": obtained, "expected_kg": expected_kg}
    return damage, [step("next_crop", row, damage, max_pct=row["max_pct"], **inputs)]
