"""Which of a parcel's fields a plan has any use for, read from its tables."""

from functools import lru_cache

from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.tables.cover import EndOfCover

# A field is asked for where some row of the plan fills one of these columns.
_COLUMNS = {
    "zone": {"zone"},
    "variety_group": {"variety_group"},
    "extra_early": {"extra_early"},
    "destination": {"destination"},
    "training": {"training"},
    "price_class": {"price_class"},
    "altitude_m": {"altitude"},
    "has_pollinators": {"pollinators"},
    "hives": {"hives", "pollinators"},
    "irrigated": {"irrigated"},
    "bagged": {"bagged"},
    "under_net": {"under_net"},
    "gibberellic": {"gibberellic"},
    "cover_until": {"cover_until"},
    "high_loss_type": {"parcel_loss"},
    "rain_cap_pct": {"rain_cap"},
    "previous_insured_kg": {"backdated_days"},
    "previous_module": {"previous_module"},
}


@lru_cache(maxsize=16)
def unused_fields(book: Rulebook) -> frozenset[str]:
    rows = [row for table in book.tables.values() for row in table.rows]
    filled = {name for row in rows for name in row.when}
    filled |= {name for row in rows for name, value in row.values.items() if value is not None}
    if any(EndOfCover.CHOSEN in row["ends"] for row in book["end_dates"].rows):
        filled.add("cover_until")
    return frozenset(field for field, columns in _COLUMNS.items() if not columns & filled)
