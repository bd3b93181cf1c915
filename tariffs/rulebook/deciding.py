"""A table as a decision tree, grown only along the paths that look-ups take."""

from collections.abc import Mapping, Sequence
from typing import Any

from tariffs.rulebook.conditions import Condition, Range
from tariffs.rulebook.rows import Row

Candidate = tuple[Row, Mapping[str, Condition]]
"""A row that may still match, with the conditions that it has yet to meet."""

# Facts such as dates have no end of values; past this many, a node stops remembering them.
_MOST_CHILDREN = 1000


class Node:
    """Either asks for one `fact`, or holds the `winners`: none for a gap, and several for a tie.

    It asks only what the most specific candidates need, so a derived fact is worked out only if it matters.
    """

    __slots__ = ("_candidates", "_children", "_ranges", "fact", "winners")

    def __init__(self, candidates: Sequence[Candidate]) -> None:
        """The most specific candidates come first."""
        leading = [pair for pair in candidates if pair[0].specificity == candidates[0][0].specificity]
        self.fact = next((fact for _row, unmet in leading for fact in unmet), "")
        self.winners = [row for row, _unmet in leading]
        self._candidates = candidates
        self._children: dict[Any, Node] = {}
        asked = [unmet[self.fact] for _row, unmet in candidates if self.fact in unmet]
        self._ranges = list(dict.fromkeys(asked)) if any(isinstance(item, Range) for item in asked) else None

    def given(self, value: Any) -> "Node":
        key = tuple([value in condition for condition in self._ranges]) if self._ranges else value
        return self._children.get(key) or self._grow(key, value)

    def _grow(self, key: Any, value: Any) -> "Node":
        child = Node(
            [
                (row, {fact: condition for fact, condition in unmet.items() if fact != self.fact})
                for row, unmet in self._candidates
                if self.fact not in unmet or value in unmet[self.fact]
            ]
        )
        if len(self._children) < _MOST_CHILDREN:
            self._children[key] = child
        return child
