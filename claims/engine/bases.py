"""A line's gross amount, where its damages are paid on different insured kilos."""

from collections.abc import Mapping

from claims.engine.cover import Insured
from claims.engine.rationals import HUNDRED, ZERO, Fraction
from tariffs.rulebook.rows import Row
from tariffs.rulebook.steps import Step, step


def gross_amount(
    payable: Fraction, damage: Mapping[Insured, Fraction], bases: Mapping[Insured, Fraction], source: Row
) -> tuple[Fraction, list[Step]]:
    """The payable damage is shared between the bases in proportion to the damage that each answers for."""
    base, *others = bases.values()
    if others.count(base) == len(others):
        gross = payable * base / HUNDRED
        return gross, [step("gross", source, gross, payable_pct=payable, base_eur=base)]
    gross, steps = ZERO, []
    for kind in sorted(damage):
        part = payable * damage[kind] / sum(damage.values())
        amount = part * bases[kind] / 100
        gross += amount
        steps.append(step("gross_part", source, amount, insured=kind, payable_pct=part, base_eur=bases[kind]))
    return gross, [*steps, step("gross_sum", source, gross)]
