"""Working something out once for all the situations that agree on the facts it reads.

A season has a hundred thousand parcels and a few hundred ways of being insured.
"""

from collections.abc import Callable, Hashable
from functools import wraps
from operator import itemgetter
from typing import Any, NoReturn, TypeVar, TypeVarTuple

from common.problems import Refused
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import DERIVED, Situation

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")
Result = tuple[Any, frozenset[Row]]
"""With the unofficial rows that it rests on."""

# Facts such as dates have no end of values; past this many results, a rulebook starts afresh.
MOST_RESULTS = 10_000


class _Results:
    """Of one function with the same arguments, by the values of every fact that it has ever read."""

    __slots__ = ("by_values", "facts", "values_in")

    def __init__(self, facts: frozenset[str]) -> None:
        self.facts = facts
        self.values_in: Callable[[Situation], Hashable] = itemgetter(*facts) if facts else lambda _: ()
        self.by_values: dict[Hashable, Result] = {}


class _UnwatchedRead(TypeError):
    pass


class _Watched(Situation):
    """Notes the facts that are read from it. A derived fact is noted as those that it derives from."""

    __slots__ = ("source",)

    def __init__(self, source: Situation) -> None:
        super().__init__(source.book)
        self.source = source

    def __missing__(self, fact: str) -> Any:
        if fact in DERIVED:
            return super().__missing__(fact)
        value = self[fact] = self.source[fact]
        return value

    def _refuse(self, *_args: Any, **_kwargs: Any) -> NoReturn:
        raise _UnwatchedRead("A remembered function reads facts by [], find and search alone.")

    # These would see only the facts read so far, and their answer would be remembered for other situations.
    get = pop = popitem = setdefault = keys = values = items = copy = given = _refuse
    __contains__ = __iter__ = __reversed__ = __len__ = __eq__ = __ne__ = __or__ = __ror__ = _refuse


def remembered(work: Callable[[Situation, *Arguments], T]) -> Callable[[Situation, *Arguments], T]:
    """`work` reads facts by `[]`, `find` and `search` alone. Its result is shared: nobody may change it.

    A situation that takes a remembered result rests on the same unofficial rows as the first one did.
    """

    @wraps(work)
    def recall(situation: Situation, *arguments: *Arguments) -> T:
        known = situation.book.memory.get((work, arguments))
        found = known and known.by_values.get(known.values_in(situation))
        result, unofficial = found or _learn(work, situation, arguments)
        if unofficial:
            situation.unofficial |= unofficial
        return result

    return recall


def _learn(work: Callable[..., Any], situation: Situation, arguments: tuple[Any, ...]) -> Result:
    watched, book = _Watched(situation), situation.book
    try:
        found = work(watched, *arguments), frozenset(watched.unofficial)
    except (Refused, _UnwatchedRead):
        # The message of a gap or a tie names every fact, so only the whole situation can word it.
        work(situation, *arguments)
        raise
    book.results_in_memory += 1
    if book.results_in_memory > MOST_RESULTS:
        book.memory, book.results_in_memory = {}, 1
    read, known = frozenset(dict.keys(watched) - DERIVED.keys()), book.memory.get((work, arguments))
    if known is None or not read <= known.facts:
        known = book.memory[work, arguments] = _Results(read | known.facts if known else read)
    known.by_values[known.values_in(situation)] = found
    return found
