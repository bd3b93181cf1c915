"""When a row applies: a list of values (`II III`) or a range (`>=40 <=70`) for each fact it names."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from common.problems import Refused
from common.translation import gettext as _
from tariffs.rulebook.cells import Cell, Day, Number

_COMPARISON = re.compile(r"(<=|>=|<|>)(.+)")
_OPERATORS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@dataclass(frozen=True, slots=True)
class Range:
    comparisons: tuple[tuple[str, Any], ...]

    def __contains__(self, value: object) -> bool:
        # An unknown fact meets no condition.
        return value is not None and all(_OPERATORS[sign](value, bound) for sign, bound in self.comparisons)


Condition = frozenset[Any] | Range


@lru_cache(4096)
def parse_condition(text: str, cell: Cell) -> Condition:
    """Remembered, because a plan's rows repeat the same few conditions."""
    words = text.split()
    comparisons = [match for word in words if (match := _COMPARISON.fullmatch(word))]
    if not comparisons:
        return frozenset(cell.parse(word) for word in words)
    if len(comparisons) < len(words) or not isinstance(cell, Number | Day):
        raise Refused(_("un intervalo se escribe solo con comparaciones de números o fechas, como >=40 <=70"))
    return Range(tuple((match[1], cell.parse(match[2])) for match in comparisons))


def named_values(condition: Condition) -> set[Any]:
    """The values that a condition lists, or the bounds of its range."""
    if isinstance(condition, Range):
        return {bound for _sign, bound in condition.comparisons}
    return set(condition)
