"""A module's cover on one page, as its annex prints it."""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction

from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.covers import covers_of
from tariffs.rulebook.outcomes import Explorer
from tariffs.rulebook.rows import Row
from tariffs.rulebook.stages import Stage
from tariffs.rulebook.vocabulary import Risk, StageKind


@dataclass
class CoverLine:
    """A stage, with every row that can give it its terms or its floors."""

    stage: Stage
    terms: set[Row] = field(default_factory=set)
    floors: dict[Row, set[Risk]] = field(default_factory=lambda: defaultdict(set))

    def risks_by_floor(self) -> dict[Fraction, list[Risk]]:
        risks: dict[Fraction, set[Risk]] = defaultdict(set)
        for row, floored in self.floors.items():
            risks[row["pct"]] |= floored
        return {pct: [risk for risk in Risk if risk in risks[pct]] for pct in sorted(risks)}


def cover_matrices(book: Rulebook) -> dict[str, list[CoverLine]]:
    """By module, in running order. Raises `Refused` where rows of the options or the stages tie."""
    explorer = Explorer(book)
    modules: dict[str, dict[tuple[int, str, int], CoverLine]] = {
        code: {} for code in book["modules"].branches
    }
    for cover in covers_of(explorer):
        for stage in cover.stages:
            place = (stage.order, stage.name, stage.row.number)
            line = modules[cover.facts["module"]].setdefault(place, CoverLine(stage))
            known = cover.facts_in(stage)
            table = "guaranteed_shares" if stage.kind is StageKind.GUARANTEED else "terms"
            line.terms.update(explorer.winners(table, known))
            for risk in stage.risks:
                for floor in explorer.winners("floors", known | {"risk": risk}):
                    line.floors[floor].add(risk)
    return {code: [lines[place] for place in sorted(lines)] for code, lines in modules.items()}
