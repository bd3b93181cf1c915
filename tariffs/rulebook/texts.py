"""A plan's own words in the reader's language. They are stored in Spanish, and translated when shown."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from common.translation import pgettext

PLAN_CONTEXT = "plan"
CLAUSE_CONTEXT = "clause"

PROPER_NAME_TABLES = ("varieties", "yield_varieties")
_WORDED_COLUMNS = ("name", "reason", "grounds", "variant")

_FIGURE = re.compile(r"\b(?:([0-9]+)ª((?:\.\w+)*)|((?:[0-9]+|[IVX]+)(?:[./]\w+)*)\b)")


def plan_text(text: str) -> str:
    """Only the shipped plans' texts have translations: what an office typed stays as typed."""
    return pgettext(PLAN_CONTEXT, text) if text else text


def worded_cells(table: str, cells: Mapping[str, str]) -> Iterator[str]:
    """The cells of a stored row that hold words to translate."""
    if table not in PROPER_NAME_TABLES:
        yield from (cells[name] for name in _WORDED_COLUMNS if name in cells)


def citation(clause: str) -> str:
    pattern, figures = clause_pattern(clause)
    return pgettext(CLAUSE_CONTEXT, pattern) % figures


@lru_cache(1024)
def clause_pattern(clause: str) -> tuple[str, Mapping[str, str]]:
    """«26ª.B y Anexo I.2» is `%(n1)sª%(part1)s y Anexo %(n2)s`, so one translation serves all its like."""
    figures: dict[str, str] = {}
    count = 0

    def placeholder(found: re.Match[str]) -> str:
        nonlocal count
        count += 1
        ordinal, part, plain = found.groups()
        figures[f"n{count}"] = ordinal or plain
        if plain:
            return f"%(n{count})s"
        figures[f"part{count}"] = part
        return f"%(n{count})sª%(part{count})s"

    return _FIGURE.sub(placeholder, clause.replace("%", "%%")), figures
