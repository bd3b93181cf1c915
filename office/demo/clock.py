"""Playing stories in the order of their days, so that every date and number comes from the services."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from heapq import heappop, heappush
from unittest.mock import patch

from django.utils import timezone

Story = Iterator[date]
"""It yields the day of what it does next."""

_OPENING = time(8, 30)
_PER_STEP = timedelta(minutes=11)


def days(count: int) -> timedelta:
    return timedelta(days=count)


def at(day: date, hour: time) -> datetime:
    return timezone.make_aware(datetime.combine(day, hour))


def play(stories: Iterable[Story], *, until: date) -> None:
    """Whatever falls on `until` or later is left undone. It moves the whole process's clock meanwhile."""
    waiting = sorted((next(story), position, story) for position, story in enumerate(stories))
    now = at(waiting[0][0], _OPENING)
    with patch.object(timezone, "now", lambda: now):
        while waiting and waiting[0][0] < until:
            day, position, story = heappop(waiting)
            now = max(now + _PER_STEP, at(day, _OPENING))
            if following := next(story, None):
                heappush(waiting, (following, position, story))
