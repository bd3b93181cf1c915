"""Deductions for bagging or thinning that the insured price paid for and that was not done."""

from claims.engine.assessed import AssessedDamage, AssessedParcel, total_pct
from claims.engine.measures import measured_quantity
from claims.engine.rationals import ONE, ZERO, Fraction
from common.problems import Refused
from common.translation import gettext as _
from tariffs.rulebook.steps import step
from tariffs.rulebook.vocabulary import Risk, WorkDeduction


def deduct_undone_work(parcel: AssessedParcel) -> None:
    """A cut in price goes to the parcel; a cost is shared among its counted damages by their size."""
    if not (work := parcel.declared.work):
        return
    production = [damage for damage in parcel.damages if damage.in_production]
    before = [
        damage for damage in production if damage.declared.date < work.due_on and damage.verdict.covered
    ]
    quantity_pct = sum(map(_in_quantity, before), ZERO) if work.quantity_pct is None else work.quantity_pct
    row = parcel.situation.find(
        "undone_work",
        work=work.kind,
        done=work.done,
        needless=work.needless,
        loss_before_work=bool(before),
        hail_before_work=any(damage.declared.risk is Risk.HAIL for damage in before),
        quantity_pct=quantity_pct,
    )
    match row["deduction"]:
        case WorkDeduction.PRICE_DIFFERENCE | WorkDeduction.PRICE_RATIO as method:
            with_work, without = (
                _given(work.max_price_with, "max_price_with"),
                _given(work.max_price_without, "max_price_without"),
            )
            price = parcel.declared.price
            cut = (with_work - without) / (price if method is WorkDeduction.PRICE_DIFFERENCE else with_work)
            parcel.price_cut = min(ONE, max(ZERO, cut))
            parcel.steps.append(
                step(
                    "work_price_cut",
                    row,
                    price * parcel.price_cut,
                    work=work.kind,
                    with_price=with_work,
                    without_price=without,
                )
            )
        case WorkDeduction.WHOLE_COST | WorkDeduction.LOST_SHARE_OF_COST as method:
            saved_pct = 100 if method is WorkDeduction.WHOLE_COST else quantity_pct
            saved = _given(work.cost, "cost") * saved_pct / 100
            counted = [damage for damage in production if damage.counted and damage.pct]
            for damage in counted:
                damage.work_deduction = saved * damage.pct / total_pct(counted)
            parcel.steps.append(
                step("work_cost_saved", row, saved, work=work.kind, cost_eur=work.cost, saved_pct=saved_pct)
            )


def _in_quantity(damage: AssessedDamage) -> Fraction:
    """Fruit that only lost quality is still on the plant, and still needs the work."""
    measure, gauged = damage.declared.measure, damage.gauged_pct
    quantity = measured_quantity(measure) if measure else gauged - damage.declared.quality_pct
    return damage.appraised_pct * quantity / gauged if gauged else ZERO


def _given(value: Fraction | None, field: str) -> Fraction:
    if value is None:
        raise Refused(_("la deducción por la labor necesita el dato %(field)s") % {"field": field})
    return value
