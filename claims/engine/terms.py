"""A stage's minimum and deductible, and what they leave to pay."""

from msgspec import Struct

from claims.engine.rationals import HUNDRED, ONE, ZERO, Fraction
from claims.engine.situations import clause
from tariffs.rulebook.memo import remembered
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.stages import Stage
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.tables.terms import RateTable
from tariffs.rulebook.vocabulary import DeductibleKind, Procedure, Risk


class Terms(Struct, frozen=True):
    minimum: Fraction
    deductible: Fraction
    is_absolute: bool
    """The deductible is points off the damage, not a share of it."""
    steps: tuple[Step, ...]
    minimum_clause: Row
    deductible_clause: Row

    def payable(
        self, damage: Fraction, *, lift: Fraction = ZERO, share: Fraction = ONE
    ) -> tuple[Fraction, list[Step]]:
        """Damage left to pay once the deductible is taken; nothing at or below the minimum."""
        tested, minimum, test = damage + lift, self.minimum * share, self.minimum_clause
        if tested <= minimum:
            return ZERO, [step("minimum_not_passed", test, ZERO, damage_pct=tested, minimum_pct=minimum)]
        if self.is_absolute:
            rule, deductible = "absolute_deductible", self.deductible * share
            payable = max(ZERO, damage - deductible)
        else:
            rule, deductible = "damage_deductible", self.deductible
            payable = damage * (HUNDRED - deductible) / HUNDRED
        return payable, [
            step("minimum_passed", test, damage_pct=tested, minimum_pct=minimum),
            step(rule, self.deductible_clause, payable, damage_pct=damage, deductible_pct=deductible),
        ]


@remembered
def floor_of(situation: Situation, stage: Stage, risk: Risk) -> Fraction:
    return Fraction(situation.find("floors", stage=stage.name, guarantee=stage.guarantee, risk=risk)["pct"])


def terms_of(stage: Stage, situation: Situation) -> Terms:
    return _shared_terms(situation, stage) or _terms(situation, situation.find("terms", stage=stage.name))


@remembered
def _shared_terms(situation: Situation, stage: Stage) -> Terms | None:
    """None where they follow from the farm's own values, which no other declaration shares."""
    row = situation.find("terms", stage=stage.name)
    return None if RateTable.FARM in (row["minimum"], row["deductible"]) else _terms(situation, row)


def _terms(situation: Situation, row: Row) -> Terms:
    cells, kind = (row["minimum"], row["deductible"]), row["deductible_kind"]
    rates = {table: situation.find(table) for table in dict.fromkeys(cells) if isinstance(table, RateTable)}
    minimum, deductible = (
        Fraction(rates[cell]["pct"] if isinstance(cell, RateTable) else cell) for cell in cells
    )
    steps = _farm_class(situation) if RateTable.FARM in rates else []
    source = next(iter(rates.values()), row)
    return Terms(
        minimum=minimum,
        deductible=deductible,
        is_absolute=kind is DeductibleKind.ABSOLUTE,
        steps=(*steps, step(f"{kind}_terms", source, minimum_pct=minimum, deductible_pct=deductible)),
        minimum_clause=clause(situation, Procedure.MINIMUM),
        deductible_clause=clause(situation, Procedure.DEDUCTIBLE),
    )


def _farm_class(situation: Situation) -> list[Step]:
    level, kind = situation.find("comarca_levels"), situation.find("farm_types")
    return [
        step("comarca_level", level, level=level["level"]),
        step(
            "farm_type",
            kind,
            farm_type=kind["farm_type"],
            insured_eur=situation["insured_value"],
            main_species_pct=situation["main_species_pct"],
            sensitive_pct=situation["sensitive_pct"],
        ),
    ]
