"""A stage's minimum and deductible, and what they leave to pay."""

from dataclasses import dataclass

from claims.engine.rationals import ONE, ZERO, Fraction
from claims.engine.situations import clause
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.stages import Stage
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.tables.terms import RateTable
from tariffs.rulebook.vocabulary import DeductibleKind, Procedure


@dataclass(slots=True)
class Terms:
    minimum: Fraction
    deductible: Fraction
    kind: DeductibleKind
    steps: tuple[Step, ...]
    situation: Situation

    def payable(
        self, damage: Fraction, *, lift: Fraction = ZERO, share: Fraction = ONE
    ) -> tuple[Fraction, list[Step]]:
        """Damage left to pay once the deductible is taken; nothing at or below the minimum."""
        minimum = self.minimum * share
        test = clause(self.situation, Procedure.MINIMUM)
        if damage + lift <= minimum:
            return ZERO, [
                step("minimum_not_passed", test, ZERO, damage_pct=damage + lift, minimum_pct=minimum)
            ]
        if self.kind is DeductibleKind.DAMAGE:
            deductible, payable = self.deductible, damage * (1 - self.deductible / 100)
        else:
            deductible, payable = self.deductible * share, max(ZERO, damage - self.deductible * share)
        source = clause(self.situation, Procedure.DEDUCTIBLE)
        return payable, [
            step("minimum_passed", test, damage_pct=damage + lift, minimum_pct=minimum),
            step(f"{self.kind}_deductible", source, payable, damage_pct=damage, deductible_pct=deductible),
        ]


def terms_of(stage: Stage, situation: Situation) -> Terms:
    row = situation.find("terms", stage=stage.name)
    cells = (row["minimum"], row["deductible"])
    rates = {table: situation.find(table) for table in dict.fromkeys(cells) if isinstance(table, RateTable)}
    minimum, deductible = (rates[cell]["pct"] if isinstance(cell, RateTable) else cell for cell in cells)
    steps = _farm_class(situation) if RateTable.FARM in rates else []
    source = next(iter(rates.values()), row)
    steps.append(
        step(f"{row['deductible_kind']}_terms", source, minimum_pct=minimum, deductible_pct=deductible)
    )
    return Terms(minimum, deductible, row["deductible_kind"], tuple(steps), situation)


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
