from dataclasses import dataclass
from typing import Self

from common.problems import Problem
from tariffs.rulebook.rows import Row
from tariffs.rulebook.tables import SPECS


@dataclass(frozen=True)
class Fault:
    """Something wrong in a table. A warning does not keep it from being published."""

    table: str
    message: str
    row: int | None = None
    column: str = ""
    """The column's label."""
    is_warning: bool = False

    @classmethod
    def at(cls, row: Row, column: str, message: str, *, is_warning: bool = False) -> Self:
        return cls(row.spec.name, message, row.number, row.spec.columns[column].label, is_warning)

    @property
    def title(self) -> str:
        return SPECS[self.table].title if self.table in SPECS else self.table

    def as_problem(self) -> Problem:
        return Problem(self.message, self.row, " · ".join(filter(None, (self.title, self.column))))
