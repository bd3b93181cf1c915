"""Blank facts for which a plausible value would change the net.

Settling a whole case for each guess would be slow. So a parcel is first worked out alone, to see which blanks
the engine reads and which values change anything there; only those are tried on the case.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple, Self

from claims.doubt_codes import Code
from claims.doubts.in_case.trial import Found, Trial, if_it_matters
from claims.engine.assessment import assess
from claims.engine.by_parcel import ParcelStages
from claims.engine.case import Parcel
from claims.engine.penalties import Penalties
from common.problems import Refused
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.conditions import named_values
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.tables import cover, goods, procedure, terms, valuation
from tariffs.rulebook.vocabulary import GrowthStage, Guarantee

# Each is both a fact of the tables and a field of a case's parcel.
_CODES = {
    "zone": Code.MISSING_ZONE,
    "variety_group": Code.MISSING_GROUP,
    "variety": Code.MISSING_VARIETY,
    "previous_module": Code.MISSING_MODULE,
}
_STAGES = {f"{stage}_reached_on": stage for stage in GrowthStage}
_SUCCESSIVE = (GrowthStage.BUD, GrowthStage.FRUIT_SIZE, GrowthStage.FRUIT_3CM, GrowthStage.VERAISON)
_PLACE = ("module", "crop", "province", "comarca")


class _Guess(NamedTuple):
    name: object
    """The same for all the parcels on which it is tried together."""
    parcel: Parcel
    facts: list[tuple[Code, str, Step]]
    """The blanks that it fills: each one's code, subject and step."""


def missing_facts(trial: Trial) -> Iterator[Found]:
    """One doubt for each fact, crop and comarca, because a neighbour's value is likely to be the same."""
    facts: dict[tuple[Code, str], dict[str, Step]] = defaultdict(dict)
    alternatives: dict[tuple[Code, str], dict[object, list[Parcel]]] = defaultdict(lambda: defaultdict(list))
    for guess in _telling_guesses(trial):
        parcel = guess.parcel
        for code, name, fact in guess.facts:
            key = code, f"{name}:{parcel.crop}:{parcel.province}:{parcel.comarca}"
            facts[key].setdefault(parcel.id, fact)
            alternatives[key][guess.name].append(parcel)
    for (code, subject), by_parcel in facts.items():
        at_stake = trial.stake(*alternatives[code, subject].values())
        yield from if_it_matters(code, list(by_parcel.values()), at_stake, subject)


def telling_blanks(trial: Trial) -> Iterator[Step]:
    """The blanks that change what their parcel gives, whether or not the net then moves."""
    return (fact for guess in _telling_guesses(trial) for _code, _name, fact in guess.facts)


def _telling_guesses(trial: Trial) -> Iterator[_Guess]:
    penalties = Penalties(trial.case, trial.declaration)
    for parcel in trial.damaged:
        situation = _Blanks(trial.situation(parcel))
        outlook = _outlook(trial, parcel, situation, penalties)
        read = frozenset(situation.read)
        for guess in (*_stage_guesses(parcel, situation, read), *_field_guesses(parcel, situation, read)):
            if _outlook(trial, guess.parcel, trial.situation(guess.parcel), penalties) not in (None, outlook):
                yield guess


def plausible_days(parcel: Parcel, stage: GrowthStage, window: Row) -> tuple[date, date]:
    """The plan's first and last day for the stage, kept in order with the parcel's dates on record."""
    first, last = days_in_order(stage, parcel.stages, parcel.harvested_on)
    return min(max(window["earliest"], first), last), min(max(window["latest"], first), last)


def days_in_order(
    stage: GrowthStage, days: dict[GrowthStage, date], harvest: date | None
) -> tuple[date, date]:
    """The first and last day that a parcel's other dates leave for the stage."""
    place = _SUCCESSIVE.index(stage) if stage in _SUCCESSIVE else 0
    earlier, later = (_SUCCESSIVE[:place], _SUCCESSIVE[place + 1 :]) if stage in _SUCCESSIVE else ((), ())
    first = max((days[each] for each in earlier if each in days), default=date.min)
    return first, min(harvest or date.max, *(days.get(each, date.max) for each in (*later, stage)))


class _Blanks(Situation):
    """Notes which of the facts that a parcel may lack are asked for."""

    __slots__ = ("read",)

    def __init__(self, source: Situation) -> None:
        super().__init__(source.book)
        self.read: set[str] = set()
        self.update(source)
        for fact in (*_CODES, *_STAGES):
            if source[fact] is None:
                self.pop(fact, None)

    def __missing__(self, fact: str) -> Any:
        self.read.add(fact)
        return super().__missing__(fact)

    def given(self, **facts: Any) -> Self:
        narrower = super().given(**facts)
        narrower.read = self.read
        return narrower


def _outlook(trial: Trial, parcel: Parcel, situation: Situation, penalties: Penalties) -> object:
    """All that a parcel gives to the net: its own lines, and the damages that its farm will sum."""
    try:
        assessed = assess(trial.case, parcel, situation)
        lines = ParcelStages(assessed, trial.case.findings, penalties).lines()
    except Refused:
        return None
    damages = [
        (damage.pct, damage.counted, damage.verdict.insured, damage.pct and damage.verdict.exposure.stage)
        for damage in assessed.damages
    ]
    installations = [
        assessed.cover.judge(loss, Guarantee.INSTALLATIONS).covered
        for item in parcel.installations
        for loss in item.damages
    ]
    return assessed.expected, damages, installations, [line.net for line in lines]


def _stage_guesses(parcel: Parcel, situation: Situation, read: frozenset[str]) -> Iterator[_Guess]:
    for fact in sorted(read & _STAGES.keys()):
        stage = _STAGES[fact]
        if not (window := situation.search("stage_windows", growth_stage=stage)):
            continue
        days = plausible_days(parcel, stage, window)
        ends = _ended_by(situation.book, stage)
        # Hail in July needs no bud date.
        if any(damage.date <= days[-1] or damage.risk in ends for damage in parcel.damages):
            blank = step("stage_missing", window, parcel=parcel.id, stage=stage)
            for end, day in enumerate(days):
                dated = replace(parcel, stages=parcel.stages | {stage: day})
                yield _Guess(end, dated, [(Code.MISSING_STAGE, stage, blank)])


@lru_cache(maxsize=256)
def _ended_by(book: Rulebook, stage: GrowthStage) -> set[str]:
    """The risks whose cover may end at this stage."""
    branches = book["periods"].branches
    return {risk for risk, rows in branches.items() if any(row["ends"] is stage for row in rows)}


def _field_guesses(parcel: Parcel, situation: Situation, read: frozenset[str]) -> Iterator[_Guess]:
    """Every combination, since one row may need both a zone and a varietal group."""
    place = tuple(situation[fact] for fact in _PLACE)
    named = {fact: _named_for(situation.book, fact, place) for fact in sorted(read & _CODES.keys())}
    for values in product(*([None, *rows] for rows in named.values())):
        if guess := {fact: value for fact, value in zip(named, values, strict=True) if value is not None}:
            facts = [
                (_CODES[fact], fact, step("field_missing", named[fact][value], parcel=parcel.id, field=fact))
                for fact, value in guess.items()
            ]
            yield _Guess(tuple(guess.items()), replace(parcel, **guess), facts)


@lru_cache(maxsize=4096)
def _named_for(book: Rulebook, fact: str, place: tuple[Any, ...]) -> dict[Any, Row]:
    """The values of a fact that some row names for this module, crop and place, each with such a row."""
    named: dict[Any, Row] = {}
    for spec in (*cover.TABLES, *terms.TABLES, *valuation.TABLES, *procedure.TABLES, *goods.TABLES):
        for row in book[spec.name].rows:
            pairs = zip(_PLACE, place, strict=True)
            if fact in row.when and all(value in row.when.get(name, [value]) for name, value in pairs):
                named = dict.fromkeys(sorted(named_values(row.when[fact])), row) | named
    return named
