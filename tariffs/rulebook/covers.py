"""Every cover that a plan sells: a module and its choices, for a crop in production or as seedlings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from tariffs.rulebook.eligibility import offered_choices
from tariffs.rulebook.facts import option_fact
from tariffs.rulebook.outcomes import Explorer
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.stages import Stage, stages_of
from tariffs.rulebook.vocabulary import Option


@dataclass(frozen=True)
class Cover:
    facts: Mapping[str, Any]
    stages: tuple[Stage, ...]

    def facts_in(self, stage: Stage) -> dict[str, Any]:
        """A farm is settled without the facts of any one parcel."""
        unknown = () if stage.by_parcel else ("parcel_loss", "rain_cap")
        return {**self.facts, "stage": stage.name, "guarantee": stage.guarantee, **dict.fromkeys(unknown)}


def covers_of(explorer: Explorer) -> Iterator[Cover]:
    """Raises `Refused` where rows of the options or the stages tie."""
    book = explorer.book
    for module, crop in product(book["modules"].branches, book["crops"].branches):
        offered = offered_choices(Situation(book, module=module, crop=crop))
        for *choices, seedlings in product(
            *(offered.get(option, [None]) for option in Option), (False, True)
        ):
            known = {"module": module, "crop": crop, "seedlings": seedlings}
            known |= zip(map(option_fact, Option), choices, strict=True)
            if not _is_barred(explorer, known):
                yield Cover(known, stages_of(Situation(book, **known)))


def _is_barred(explorer: Explorer, known: Mapping[str, Any]) -> bool:
    return any(
        all(found.row and found.row["reason"] for found in explorer.outcomes("bars", {**known, "bar": bar}))
        for bar in explorer.book["bars"].branches
    )
