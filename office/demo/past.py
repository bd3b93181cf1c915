"""The shipped plans' own seasons, each appraised, approved and paid in its year."""

from collections.abc import Iterator
from datetime import date

from office.demo.cast import Cast
from office.demo.clock import Story, days
from office.demo.districts import DISTRICTS, SEGRIA
from office.demo.farm import Farm
from office.demo.losses import Loss
from office.demo.payments import approval, payday

_FARMS_PER_DISTRICT = 3


def past_seasons(cast: Cast, serials: Iterator[int]) -> Iterator[Story]:
    for district in DISTRICTS:
        last_loss = district.events[-1].day
        appraised_on = last_loss + days(18)
        for position in range(_FARMS_PER_DISTRICT):
            cover = district.covers[position % len(district.covers)]
            farm = Farm(cast, next(serials), district, last_loss.year, cover)
            yield _closed(farm, position, appraised_on + days(position))
        yield payday(cast, appraised_on + days(30))
        if district is SEGRIA:
            yield payday(cast, appraised_on + days(60))


def _closed(farm: Farm, position: int, appraised_on: date) -> Story:
    """The first farm of a district suffers all its weather; the others, one event each."""
    district = farm.district
    events = [district.events[position - 1]] if position else district.events
    losses = [Loss(farm, event, farm.cast.adjusters[position]) for event in events]
    last = losses[-1]
    is_corrected, is_disputed = (district is SEGRIA and position == place for place in (0, 2))
    yield from farm.subscribe(district.cover_from - days(8))
    for loss in losses:
        yield from loss.inspect()
    if is_disputed:
        yield from last.dispute(appraised_on)
        yield from last.resolve(appraised_on + days(13))
    else:
        for loss in losses:
            yield from loss.appraise(appraised_on)
    yield from approval(farm, appraised_on + days(20))
    if is_corrected:
        yield from last.revise(appraised_on + days(45))
        yield from approval(farm, appraised_on + days(52))
