"""The engine's verdict on a loss, for every exclusion and every way of dating the parcel's growth stages.

The phone has no rules of cover of its own: it looks its answer up in these.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from itertools import pairwise
from typing import Any

from claims.engine.case import Case, Loss, Parcel
from claims.engine.cover import Insured, ParcelCover
from claims.fieldwork.damage_inputs import exclusions
from claims.fieldwork.sections import Entry
from common.problems import Refused
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.vocabulary import GrowthStage, Guarantee

_STAGES = {f"{stage}_reached_on": stage for stage in GrowthStage}
# A stage decides by coming before the loss, on its day or after it. A later one may also lengthen the notice.
_DAYS_FROM_LOSS = (-1, 0, 1, 366)


class _StageAsked(Exception):
    pass


class _Undated(Situation):
    """Stops a calculation at the first growth stage that it reads and was not given."""

    __slots__ = ()

    def __missing__(self, fact: str) -> Any:
        if fact in _STAGES:
            raise _StageAsked(fact)
        return super().__missing__(fact)


def verdicts(case: Case, parcel: Parcel, situation: Situation, loss: Loss, guarantee: Guarantee) -> Entry:
    def judged(known: Situation, loss: Loss) -> Entry:
        try:
            verdict = ParcelCover(case, parcel, known).judge(loss, guarantee)
        except Refused as refusal:
            return {"refusal": str(refusal)}
        except _StageAsked as asked:
            [fact] = asked.args
            return _by_day(_STAGES[fact], loss.date, lambda day: judged(known.given(**{fact: day}), loss))
        return {
            "covered": verdict.covered,
            "withQuality": verdict.exposure.with_quality,
            "withComplementary": verdict.insured is Insured.WITH_COMPLEMENTARY,
        }

    undated = _Undated(
        situation.book, **{fact: situation[fact] for fact in situation.keys() - _STAGES.keys()}
    )
    codes = exclusions(situation.book, loss.risk)
    return {
        "dated": judged(undated, loss),
        "excluded": {code: judged(undated, replace(loss, exclusion=code)) for code in codes},
    }


def _by_day(stage: GrowthStage, loss_date: date, judge: Callable[[date | None], Entry]) -> Entry:
    """Each span starts on the day on which the verdict changes."""
    on = cache(judge)

    def changes(first: date, last: date) -> Iterator[date]:
        if on(first) == on(last):
            return
        if (days := (last - first).days) == 1:
            yield last
        else:
            middle = first + timedelta(days // 2)
            yield from (*changes(first, middle), *changes(middle, last))

    tried = [loss_date + timedelta(days) for days in _DAYS_FROM_LOSS]
    spans = [(day, on(day)) for first, last in pairwise(tried) for day in changes(first, last)]
    if not spans and on(None) == on(tried[0]):
        return on(None)
    return {"stage": stage, "undated": on(None), "spans": [("", on(tried[0])), *spans]}
