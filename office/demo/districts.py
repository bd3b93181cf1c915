"""Where the made-up growers farm, and what the weather did there."""

from dataclasses import dataclass
from datetime import date

from tariffs.rulebook.vocabulary import Risk

Cover = tuple[str, dict[str, str]]
"""A module and its options."""


@dataclass(frozen=True)
class Event:
    risk: Risk
    day: date
    reach_pct: int
    """How many of the district's parcels it hit."""
    damage_pct: tuple[int, int]


@dataclass(frozen=True)
class District:
    plan: str
    province: int
    comarca: int
    municipality: int
    crops: tuple[str, ...]
    covers: tuple[Cover, ...]
    kg_per_ha: int
    price_cents: int
    cover_from: date
    events: tuple[Event, ...]
    cover_until: date | None = None
    assigned_yield: int | None = None


_HAIL = {"hail": "damage-10"}
_FRUIT_2 = ("2", _HAIL | {"exceptional": "parcel", "farm_deductible": "general"})
_FRUIT_1 = ("1", {"farm_deductible": "general"})
_FRUIT_P = ("P", _HAIL | {"frost": "covered"})

DISTRICTS = (
    District(
        *("fruit-2024", 25, 9, 14, ("peach", "nectarine", "pear", "apple"), (_FRUIT_2, _FRUIT_P, _FRUIT_1)),
        *(30_000, 45, date(2025, 1, 25)),
        events=(
            Event(Risk.FROST, date(2025, 4, 3), 80, (15, 60)),
            Event(Risk.HAIL, date(2025, 6, 14), 55, (5, 38)),
        ),
    ),
    District(
        *("fruit-2024", 30, 4, 19, ("apricot", "peach", "plum"), (("PM", _HAIL), _FRUIT_2)),
        *(22_000, 60, date(2025, 1, 15)),
        events=(
            Event(Risk.HAIL, date(2025, 5, 9), 70, (6, 55)),
            Event(Risk.WIND, date(2025, 5, 28), 25, (8, 30)),
        ),
    ),
    District(
        *("fruit-2018", 22, 8, 155, ("peach", "flat_peach", "pear"), (_FRUIT_P, _FRUIT_2)),
        *(28_000, 38, date(2019, 2, 10)),
        events=(
            Event(Risk.FROST, date(2019, 3, 27), 60, (12, 50)),
            Event(Risk.HAIL, date(2019, 7, 8), 60, (8, 45)),
        ),
    ),
    District(
        *("grape-2022", 3, 1, 93, ("table_grape",)),
        covers=(("3", _HAIL | {"frost": "damage-10"}), ("2", _HAIL | {"rain": "parcel"})),
        kg_per_ha=24_000,
        price_cents=55,
        cover_from=date(2022, 2, 20),
        cover_until=date(2022, 11, 30),
        events=(
            Event(Risk.HAIL, date(2022, 6, 21), 55, (4, 35)),
            Event(Risk.RAIN, date(2022, 10, 6), 75, (12, 55)),
        ),
    ),
    District(
        *(
            "nuts-2021",
            44,
            3,
            13,
            ("almond",),
            (("2", {"guaranteed_pct": "70"}), ("1", {"guaranteed_pct": "60"})),
        ),
        *(1_100, 150, date(2021, 11, 20)),
        assigned_yield=1_300,
        events=(
            Event(Risk.FROST, date(2022, 4, 4), 95, (40, 80)),
            Event(Risk.HAIL, date(2022, 6, 21), 25, (5, 18)),
        ),
    ),
    District(
        *("persimmon-2012", 46, 8, 19, ("persimmon",), (("2", {}), ("P", {})), 38_000, 26, date(2013, 1, 30)),
        cover_until=date(2013, 12, 15),
        events=(
            Event(Risk.HAIL, date(2013, 8, 29), 75, (8, 50)),
            Event(Risk.WIND, date(2013, 11, 11), 35, (11, 35)),
        ),
    ),
)
SEGRIA, VINALOPO, BAJO_ARAGON = DISTRICTS[0], DISTRICTS[3], DISTRICTS[4]
