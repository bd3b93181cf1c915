from datetime import date

from tariffs.rulebook.memo import remembered
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.tables.cover import EndOfCover


@remembered
def last_day_of_cover(parcel: Situation) -> tuple[date, Row]:
    """The end of a parcel's production cover, harvest apart, and the row that sets it."""
    season = parcel.find("end_dates")
    chosen = parcel["cover_until"] or date.max
    return min(chosen if end is EndOfCover.CHOSEN else end for end in season["ends"]), season
