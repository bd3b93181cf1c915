"""How the product says no: one exception that carries every cause at once."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice

from common.translation import gettext as _

_FEWEST_REPEATS = 3
_FEWEST_FIGURES = 10
_RANGES_NAMED = 20


@dataclass(frozen=True, slots=True)
class Problem:
    """What is wrong and what would be accepted, with the place where it was found."""

    message: str
    row: int | None = None
    field: str = ""
    value: str = ""
    also: Sequence[int] = dataclasses.field(default=(), hash=False)
    """Further rows that have the same problem."""

    def __str__(self) -> str:
        place = []
        if self.row is not None:
            place.append(_("fila %(row)d") % {"row": self.row})
        if self.field:
            place.append(self.field)
        if self.value:
            place.append(f"«{self.value}»")
        return f"{', '.join(place)}: {self.text}" if place else self.text

    @property
    def text(self) -> str:
        """Its message, with the further rows."""
        if not self.also:
            return self.message
        words = {"count": len(self.also), "rows": row_ranges(self.also)}
        return f"{self.message} {_('Otras filas con lo mismo: %(count)d (%(rows)s).') % words}"


def by_row(problems: Iterable[Problem]) -> list[Problem]:
    return sorted(dict.fromkeys(problems), key=lambda problem: problem.row or 0)


def row_ranges(numbers: Iterable[int]) -> str:
    """As in `3–9, 12`."""
    runs = groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0])
    ranges = [[number for _place, number in run] for _gap, run in islice(runs, _RANGES_NAMED + 1)]
    named = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in ranges[:_RANGES_NAMED]]
    return ", ".join(named) + ("…" if len(ranges) > _RANGES_NAMED else "")


def condensed(problems: Iterable[Problem]) -> list[Problem]:
    """One for each cause: a value that is wrong on many rows, or a whole column of wrong figures."""
    alike: dict[tuple[str, str], list[Problem]] = defaultdict(list)
    for problem in problems:
        alike[problem.field, problem.message].append(problem)
    causes: list[Problem] = []
    for (field, _message), group in alike.items():
        has_words = bool(field) and any(letter.isalpha() for it in group for letter in it.value)
        by_value = defaultdict(list)
        for problem in group:
            by_value[problem.value if has_words or len(group) < _FEWEST_FIGURES else ""].append(problem)
        for first, *rest in by_value.values():
            rows = [row for it in rest for row in (it.row, *it.also) if row]
            is_one_cause = first.row and len(rows) + 1 >= _FEWEST_REPEATS
            causes += [replace(first, also=(*first.also, *rows))] if is_one_cause else [first, *rest]
    return by_row(causes)


class Refused(Exception):
    """Bad input or a forbidden move. Its text is meant for the user, never a traceback."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = [problems] if isinstance(problems, Problem) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)
