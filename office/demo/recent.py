"""The last few weeks' post: notices still to be visited, and declarations still to be closed."""

from collections.abc import Iterator
from datetime import date

from office.demo.cast import Cast
from office.demo.clock import Story, days
from office.demo.districts import BAJO_ARAGON, SEGRIA, VINALOPO, District, Event
from office.demo.farm import Farm
from office.demo.losses import Loss
from tariffs.rulebook.vocabulary import Risk

# Until mid-February, losses still fall on last year's policies.
_SEASON_LAG = days(45)
_WEATHER = (
    ((3, 4), Risk.FROST, "Helada de madrugada, con flor y fruto recién cuajado."),
    ((5, 6, 7, 8, 9), Risk.HAIL, "Granizo durante un cuarto de hora, con fruto en el suelo."),
    ((10,), Risk.WIND, "Vendaval con caída de fruto y ramas rotas."),
    ((11, 12, 1, 2), Risk.WIND, "Vendaval: hay plantas tronchadas y arrancadas."),
)


def recent_notices(cast: Cast, serials: Iterator[int], today: date) -> Iterator[Story]:
    harvest = (today - _SEASON_LAG).year
    # The plantation is covered for a year, which must reach today.
    subscribed_on = date(harvest, 1, 5) if harvest == today.year else date(harvest, 2, 20)

    def story(district: District, days_ago: int, *, assigned: bool = True, visit_in: int = 0) -> Story:
        farm = Farm(cast, next(serials), district, harvest, district.covers[0])
        day = today - days(days_ago)
        risk, remarks = next((risk, words) for months, risk, words in _WEATHER if day.month in months)
        loss = Loss(farm, Event(risk, day, 70, (10, 30)), cast.adjuster, remarks=remarks)
        yield from farm.subscribe(subscribed_on)
        yield from loss.assign(today + days(visit_in) if visit_in else None) if assigned else loss.notify()

    is_hail_season = (today - days(11)).month in _WEATHER[1][0]
    # Hail must be inspected within 7 days, and the rest within 20.
    yield story(SEGRIA, 11 if is_hail_season else 24)
    yield story(SEGRIA, 4, visit_in=1)
    yield story(VINALOPO, 4, visit_in=2)
    for district in (SEGRIA, SEGRIA, VINALOPO):
        yield story(district, 2, assigned=False)


def recent_declarations(cast: Cast, serials: Iterator[int], today: date) -> Iterator[Story]:
    """Almonds are subscribed from September to May; in summer, what came last is still unattended."""
    day = today - days(2)
    harvest = day.year + (day.month >= 9)
    received_on = min(day, date(harvest, 5, 29))
    almonds = (BAJO_ARAGON, harvest, BAJO_ARAGON.covers[0])
    yield Farm(cast, next(serials), *almonds, yield_pct=170).draft(received_on)
    yield _unpaid(Farm(cast, next(serials), *almonds), received_on)
    if date(harvest - 1, 11, 15) <= day < date(harvest, 2, 26):
        yield Farm(cast, next(serials), SEGRIA, harvest, SEGRIA.covers[0]).draft(day)


def _unpaid(farm: Farm, day: date) -> Story:
    yield from farm.draft(day)
    farm.issue()
