"""How the product says no: one exception that carries every cause at once."""

from collections.abc import Iterable
from dataclasses import dataclass

from common.translation import gettext as _


@dataclass(frozen=True, slots=True)
class Problem:
    """What is wrong and what would be accepted, with the place where it was found."""

    message: str
    row: int | None = None
    field: str = ""
    value: str = ""

    def __str__(self) -> str:
        place = []
        if self.row is not None:
            place.append(_("fila %(row)d") % {"row": self.row})
        if self.field:
            place.append(self.field)
        if self.value:
            place.append(f"«{self.value}»")
        return f"{', '.join(place)}: {self.message}" if place else self.message


class Refused(Exception):
    """Bad input or a forbidden move. Its text is meant for the user, never a traceback."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = [problems] if isinstance(problems, Problem) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)
