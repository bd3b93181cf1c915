"""Stages settled for a whole farm: against a minimum, or against a guaranteed share."""

from collections.abc import Mapping

from claims.engine.answer import FarmSum, Line
from claims.engine.assessed import AssessedDamage, AssessedParcel
from claims.engine.bases import gross_amount
from claims.engine.case import Findings
from claims.engine.cover import Insured
from claims.engine.farm import Farm
from claims.engine.net import Tally
from claims.engine.penalties import Penalties
from claims.engine.rationals import ZERO, Fraction
from claims.engine.situations import clause
from claims.engine.terms import terms_of
from tariffs.rulebook.rows import Row
from tariffs.rulebook.steps import step
from tariffs.rulebook.vocabulary import Guarantee, Procedure, StageKind


def farm_line(
    farm: Farm, findings: Findings, penalties: Penalties, parcel_gross: Mapping[str, Fraction]
) -> Line | None:
    """`parcel_gross` is what each parcel's own production lines came to, by its id."""
    stage, situation = farm.stage, farm.situation
    if not any(stage.name in parcel.counted for parcel in farm.parcels):
        return None
    situation.rely_on(stage.row)
    declared = [parcel.declared for parcel in farm.parcels]
    opening = []
    for unsampled in penalties.without_samples(declared):
        if unsampled.reduction_pct < 100:
            farm = farm.with_unsampled_as_undamaged()
            ids = [parcel.id for parcel in declared if parcel.samples_missing]
            opening.append(
                step("unsampled_as_undamaged", unsampled.row, parcels=ids, extent_pct=unsampled.extent_pct)
            )

    guarantee = (
        situation.find("guaranteed_shares", stage=stage.name) if stage.kind is StageKind.GUARANTEED else None
    )
    sums, tally = _against_guarantee(farm, guarantee, parcel_gross) if guarantee else _against_minimum(farm)
    tally.steps[:0] = opening
    if gross := tally.amount:
        in_production = stage.guarantee is Guarantee.PRODUCTION
        tally.adjust(
            [damage for parcel in farm.parcels for damage in farm.own(parcel)],
            price_cut=gross * farm.mean_by_loss(lambda parcel: parcel.price_cut) * in_production,
            insured_value=sum((parcel.insured_value for parcel in farm.parcels), ZERO),
        )
        tally.apply_capital(stage)
        tally.apply_equity(findings)
        if guarantee and (euros := guarantee["deductible_eur"]):
            tally.becomes(max(ZERO, tally.amount - euros), "euro_deductible", guarantee, deductible_eur=euros)
        husbandry_pct = farm.mean_by_loss(lambda parcel: parcel.declared.husbandry_pct)
        tally.apply_penalties(penalties.on_farm(declared, husbandry_pct=husbandry_pct))
    net, steps = tally.close(clause(situation, Procedure.FARM_SUM))
    return Line(stage.guarantee, farm.unit, stage.group, net, steps, sums)


def _against_minimum(farm: Farm) -> tuple[FarmSum, Tally]:
    terms = terms_of(farm.stage, farm.situation)
    source = clause(farm.situation, Procedure.FARM_SUM)
    sums = farm.summed(farm.own, terms.minimum)
    payable, test_steps = terms.payable(sums.damage_pct)
    damage = step(
        "farm_damage", source, sums.damage_pct, lost_eur=sums.lost_eur, expected_eur=sums.expected_eur
    )
    steps = [damage, *terms.steps, *test_steps]
    if not payable:
        return sums, Tally(ZERO, steps, farm.situation)
    lost = farm.lost_by_kind(farm.own)
    bases = {kind: farm.base_value(kind) for kind in lost}
    if (wider := bases.get(Insured.WITH_COMPLEMENTARY, sums.base_eur)) != sums.base_eur:
        steps.append(step("farm_base_with_complementary", source, wider, base_eur=sums.base_eur))
    gross, gross_steps = gross_amount(payable, lost, bases, source)
    return sums, Tally(gross, steps + gross_steps, farm.situation)


def _against_guarantee(
    farm: Farm, guarantee: Row, parcel_gross: Mapping[str, Fraction]
) -> tuple[FarmSum, Tally]:
    """What the final value, with whatever other lines already make good, falls short of the guarantee."""

    def all_covered(parcel: AssessedParcel) -> list[AssessedDamage]:
        return [damage for damage in parcel.damages if damage.declared.guarantee is farm.stage.guarantee]

    source = clause(farm.situation, Procedure.FARM_SUM)
    sums = farm.summed(all_covered)
    if not (own := farm.lost_by_kind(farm.own)):
        return sums, Tally(ZERO, [step("nothing_counted", source, ZERO)], farm.situation)
    final = sums.expected_eur - sums.lost_eur
    steps = [step("final_value", source, final, expected_eur=sums.expected_eur, lost_eur=sums.lost_eur)]

    def shortfall(rule: str, kind: Insured, added_back: Fraction) -> Fraction:
        base = farm.base_value(kind)
        guaranteed = guarantee["pct"] * base / 100
        amount = max(ZERO, guaranteed - final - added_back)
        steps.append(
            step("guaranteed_value", guarantee, guaranteed, guaranteed_pct=guarantee["pct"], base_eur=base)
        )
        steps.append(
            step(rule, source, amount, guaranteed_eur=guaranteed, final_eur=final, added_back_eur=added_back)
        )
        return amount

    by_parcel = sum(
        (parcel_gross[p.declared.id] for p in farm.parcels if not p.declared.samples_missing), ZERO
    )
    first = ZERO
    if Insured.WITH_COMPLEMENTARY in own:
        outside = sums.lost_eur - own[Insured.WITH_COMPLEMENTARY]
        first = shortfall("shortfall_with_complementary", Insured.WITH_COMPLEMENTARY, outside)
    gross = first + shortfall("shortfall", Insured.PRINCIPAL, first + by_parcel)
    if first:
        steps.append(step("gross_sum", source, gross))
    return sums, Tally(gross, steps, farm.situation)
