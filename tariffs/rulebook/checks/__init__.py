"""Whether a plan's tables can settle every declaration that they admit, and in only one way."""

from collections.abc import Sequence

from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.checks.chains import chain_faults
from tariffs.rulebook.checks.faults import Fault
from tariffs.rulebook.checks.gaps import gaps
from tariffs.rulebook.checks.overlaps import overlaps
from tariffs.rulebook.checks.values import bad_cells, impossible_values
from tariffs.rulebook.covers import covers_of
from tariffs.rulebook.names import Places
from tariffs.rulebook.notation import Notation
from tariffs.rulebook.outcomes import Explorer
from tariffs.rulebook.rows import StoredRow

__all__ = ["Fault", "check"]


def check(rows: Sequence[StoredRow], places: Places | None = None) -> list[Fault]:
    """Errors, then warnings. Bad cells hide every other fault, and overlaps hide the gaps."""
    if faults := list(bad_cells(rows)):
        return faults
    book, notation = Rulebook("", rows), Notation(rows, places)
    ties = list(overlaps(book, notation))
    faults = [*impossible_values(book), *ties]
    if not ties:
        explorer = Explorer(book)
        covers = list(covers_of(explorer))
        faults += [*chain_faults(explorer, covers, notation), *gaps(explorer, covers, notation)]
    return sorted(dict.fromkeys(faults), key=lambda fault: fault.is_warning)
