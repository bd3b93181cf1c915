"""A version in words: its cover matrices, its tables, and the rows that no text prints."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from common import formats
from common.problems import Refused
from tariffs.forms.grids import GridsForm
from tariffs.forms.rows import RowsForm
from tariffs.rulebook import facts
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.entries import by_table, is_official
from tariffs.rulebook.matrix import CoverLine, cover_matrices
from tariffs.rulebook.notation import Notation
from tariffs.rulebook.rows import Row, StoredRow
from tariffs.rulebook.stages import Stage
from tariffs.rulebook.tables import SECTIONS, SPECS
from tariffs.rulebook.vocabulary import Basis


@dataclass(frozen=True)
class ShownTerms:
    when: str
    minimum: str
    deductible: str
    basis: Basis


@dataclass(frozen=True)
class ShownStage:
    stage: Stage
    when: str
    floors: list[str]
    floor_bases: list[Basis]
    terms: list[ShownTerms]


class Annexes:
    def __init__(self, rows: Sequence[StoredRow], notation: Notation) -> None:
        self.rows, self.notation = rows, notation
        self.tables = by_table(rows)

    def matrices(self) -> list[tuple[str, str, list[ShownStage]]]:
        """Each module's code, name and stages; none while the draft's errors keep them from being known."""
        try:
            book = Rulebook("", self.rows)
            modules = cover_matrices(book)
        except Refused:
            return []
        names = book.names("modules")
        return [(code, names[code], [self._stage(line) for line in lines]) for code, lines in modules.items()]

    def sections(self) -> Iterator[dict[str, Any]]:
        for title, specs in SECTIONS.items():
            tables = [
                {
                    "form": (GridsForm if spec.grid else RowsForm)(spec, rows, self.notation),
                    "bases": [
                        Basis(basis) for basis in sorted({r.basis for r in rows if not is_official(r)})
                    ],
                }
                for spec in specs
                if (rows := self.tables[spec.name])
            ]
            empty = [spec for spec in specs if not self.tables[spec.name]]
            yield {"title": _(title), "tables": tables, "empty": empty}

    def unofficial(self) -> list[RowsForm]:
        """The assumed and illustrative rows of each table that has any."""
        forms = (
            RowsForm(spec, self.tables[name], self.notation, unofficial=True) for name, spec in SPECS.items()
        )
        return [form for form in forms if form.listed]

    def _stage(self, line: CoverLine) -> ShownStage:
        return ShownStage(
            stage=line.stage,
            when=self._conditions(line.stage.row),
            floors=_floors(line),
            floor_bases=sorted({row.basis for row in line.floors if not row.basis.is_official}),
            terms=[self._terms(row) for row in sorted(line.terms, key=lambda row: row.specificity)],
        )

    def _terms(self, row: Row) -> ShownTerms:
        if "deductible_eur" in row.values:
            minimum = _("Garantizado: %(pct)s") % {"pct": formats.percent(row["pct"])}
            deductible = formats.euros(row["deductible_eur"])
        else:
            minimum, rate = (
                row[name].label if isinstance(row[name], str) else formats.percent(row[name])
                for name in ("minimum", "deductible")
            )
            deductible = f"{rate}, {row['deductible_kind'].label.lower()}"
        return ShownTerms(self._conditions(row), minimum, deductible, row.basis)

    def _conditions(self, row: Row) -> str:
        cells = self.tables[row.spec.name][row.number - 1].cells
        implied = (facts.MODULE.name, facts.STAGE.name)
        return self.notation.describe(row.spec, {name: cells[name] for name in cells if name not in implied})


def _floors(line: CoverLine) -> list[str]:
    """The floor of most risks, and then the others with their risks."""
    floors = sorted(line.risks_by_floor().items(), key=lambda floor: -len(floor[1]))
    return [
        f"{', '.join(risk.label for risk in risks)}: {formats.percent(pct)}"
        if place
        else formats.percent(pct)
        for place, (pct, risks) in enumerate(floors)
    ]
