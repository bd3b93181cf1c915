"""A table as a decision tree, grown only along the paths that look-ups take."""

from collections.abc import Mapping, Sequence
from typing import Any

from tariffs.rulebook.conditions import Condition
from tariffs.rulebook.rows import Row

Candidate = tuple[Row, Mapping[str, Condition]]
"""A row that may still match, with the conditions that it has yet to meet."""

# Facts such as dates have no end of values; past this many, a node stops remembering them.
_MOST_CHILDREN = 1000


class Node:
    """Either asks for one `fact`, or holds the `winner`: none for a gap, and with a `rival` for a tie.

    It asks only what the most specific candidates need, so a derived fact is worked out only if it matters.
    """

    __slots__ = ("_by_verdicts", "_candidates", "_conditions", "children", "fact", "rival", "winner")

    def __init__(self, candidates: Sequence[Candidate]) -> None:
        """The most specific candidates come first."""
        leading = [pair for pair in candidates if pair[0].specificity == candidates[0][0].specificity]
        self.fact = next((fact for _row, unmet in leading for fact in unmet), "")
        self.winner = leading[0][0] if leading else None
        self.rival = leading[1][0] if len(leading) > 1 else None
        self.children: dict[Any, Node] = {}
        """By the values of the fact met so far."""
        self._candidates = candidates
        self._conditions = {unmet[self.fact] for _row, unmet in candidates if self.fact in unmet}
        self._by_verdicts: dict[tuple[bool, ...], Node] = {}

    def grow(self, value: Any) -> "Node":
        """Values that meet the same conditions, such as those within one range, share a child."""
        verdicts = tuple([value in condition for condition in self._conditions])
        child = self._by_verdicts.get(verdicts) or self._by_verdicts.setdefault(
            verdicts, self._narrowed(value)
        )
        if len(self.children) < _MOST_CHILDREN:
            self.children[value] = child
        return child

    def _narrowed(self, value: Any) -> "Node":
        return Node(
            [
                (row, {fact: condition for fact, condition in unmet.items() if fact != self.fact})
                for row, unmet in self._candidates
                if self.fact not in unmet or value in unmet[self.fact]
            ]
        )
