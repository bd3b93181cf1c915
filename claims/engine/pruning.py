"""Pruning after a storm: a line of its own, with no minimum or deductible."""

from claims.engine.admission import parcel_field
from claims.engine.answer import Line
from claims.engine.assessed import AssessedParcel
from claims.engine.case import Findings
from claims.engine.net import Tally
from claims.engine.penalties import Penalties
from claims.engine.rationals import ZERO
from claims.engine.situations import clause
from common.problems import Problem, Refused
from common.translation import gettext as _
from tariffs.rulebook.steps import step
from tariffs.rulebook.vocabulary import Group, Guarantee, Procedure


def pruning_line(parcel: AssessedParcel, findings: Findings, penalties: Penalties) -> Line | None:
    """A parcel is compensated once, for the storm that pays the most."""
    declared, situation = parcel.declared, parcel.situation
    tallies = []
    for damage in declared.damages:
        if not (pruning := damage.pruning):
            continue
        if declared.training is None:
            raise Refused(
                Problem(
                    _("los gastos de poda dependen de la conducción"),
                    field=parcel_field(declared.id, "training"),
                )
            )
        verdict = parcel.cover.judge(damage, Guarantee.PLANTATION)
        facts = {"loss_date": damage.date, "pruned_on": pruning.date, "quantity_pct": pruning.quantity_pct}
        row = situation.search("pruning_costs", risk=damage.risk, **facts)
        if not verdict.covered:
            tallies.append(Tally(ZERO, verdict.steps, situation))
        elif row is None or declared.has_seedlings:
            source = clause(situation, Procedure.VALUATION)
            reason = step(
                "pruning_not_due",
                source,
                ZERO,
                loss_on=damage.date,
                pruned_on=pruning.date,
                quantity_pct=pruning.quantity_pct,
            )
            tallies.append(Tally(ZERO, [reason], situation))
        else:
            area = damage.affected_area_ha or declared.area_ha
            value = parcel.insured_value * area / declared.area_ha
            cost = min(row["eur_per_ha"] * area, row["max_pct"] * value / 100)
            inputs = {
                "area_ha": area,
                "rate_eur": row["eur_per_ha"],
                "max_pct": row["max_pct"],
                "insured_eur": value,
            }
            tallies.append(Tally(cost, [step("pruning_cost", row, cost, **inputs)], situation))
    if not tallies:
        return None
    tally = max(tallies, key=lambda tally: tally.amount)
    if tally.amount:
        tally.apply_equity(findings)
        tally.apply_penalties(penalties.on_parcel(declared, husbandry_pct=declared.husbandry_pct))
    net, steps = tally.close(clause(situation, Procedure.PARCEL_SUM))
    return Line(Guarantee.PLANTATION, declared.id, Group.PRUNING, net, steps)
