"""Cases that the plan admits, and for which a table that they need has no row."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from common.translation import gettext as _
from tariffs.rulebook.checks.faults import Fault
from tariffs.rulebook.checks.needs import needs
from tariffs.rulebook.covers import Cover
from tariffs.rulebook.notation import Notation
from tariffs.rulebook.outcomes import Explorer

_MOST_EXAMPLES = 8


def gaps(explorer: Explorer, covers: Sequence[Cover], notation: Notation) -> Iterator[Fault]:
    examples: dict[str, dict[tuple[tuple[str, Any], ...], None]] = defaultdict(dict)
    for name, known in needs(explorer, covers):
        if not explorer.book[name].rows:
            yield Fault(name, _("el plan necesita esta tabla, y está vacía"))
            continue
        for outcome in explorer.outcomes(name, known):
            if not outcome.row:
                examples[name][tuple(outcome.example.items())] = None
    for name, cases in examples.items():
        for case in list(cases)[:_MOST_EXAMPLES]:
            described = notation.describe_facts(explorer.book[name].spec, dict(case))
            yield Fault(name, _("falta una fila para %(case)s") % {"case": described})
        if len(cases) > _MOST_EXAMPLES:
            message = _("faltan filas para más casos (%(more)d)")
            yield Fault(name, message % {"more": len(cases) - _MOST_EXAMPLES})
