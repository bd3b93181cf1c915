"""Working something out once for all the situations that agree on the facts it reads.

A season has a hundred thousand parcels and a few hundred ways of being insured.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, TypeVar, TypeVarTuple

from common.problems import Refused
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

# Facts such as dates have no end of values; past this many results, a rulebook starts afresh.
MOST_RESULTS = 20_000


@dataclass(slots=True)
class _Fork:
    """Leads on by the value of one `fact`, or, with none left to read, holds the `result`."""

    fact: str = ""
    onward: dict[Hashable, "_Fork"] = field(default_factory=dict)
    result: Any = None
    unofficial: frozenset[Row] = frozenset()


class _Watched(Situation):
    """Knows only the facts that have been read from it, in the order of reading."""

    __slots__ = ("source",)

    def __init__(self, source: Situation) -> None:
        super().__init__(source.book)
        self.source = source

    def __missing__(self, fact: str) -> Any:
        value = self[fact] = self.source[fact]
        return value


def remembered(work: Callable[[Situation, *Arguments], T]) -> Callable[[Situation, *Arguments], T]:
    """`work` reads facts by `[]` and by look-ups alone, and its result is shared: nobody may change it.

    A situation that takes a remembered result rests on the same unofficial rows as the first one did.
    """

    @wraps(work)
    def recall(situation: Situation, *arguments: *Arguments) -> T:
        fork = situation.book.memory.get((work, arguments))
        while fork and (fact := fork.fact):
            fork = fork.onward.get(situation[fact])
        fork = fork or _learn(work, situation, arguments)
        if fork.unofficial:
            situation.unofficial |= fork.unofficial
        return fork.result

    return recall


def _learn(work: Callable[..., Any], situation: Situation, arguments: tuple[Any, ...]) -> _Fork:
    watched, book = _Watched(situation), situation.book
    try:
        found = _Fork(result=work(watched, *arguments), unofficial=frozenset(watched.unofficial))
    except Refused:
        # Refused again by the whole situation, so that the message names all of its facts.
        work(situation, *arguments)
        raise
    book.results_in_memory += 1
    if book.results_in_memory > MOST_RESULTS:
        book.memory, book.results_in_memory = {}, 1
    forks: dict[Hashable, _Fork] = book.memory
    key: Hashable = (work, arguments)
    for fact, value in watched.items():
        forks, key = forks.setdefault(key, _Fork(fact)).onward, value
    return forks.setdefault(key, found)
