"""What a plan's rows read from a parcel's variety."""

from functools import lru_cache

from common.parsing.words import fold
from tariffs.rulebook.book import Table
from tariffs.rulebook.conditions import named_values
from tariffs.rulebook.memo import remembered
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation


@lru_cache(maxsize=1024)
def variety_word(table: Table, variety: str | None) -> str | None:
    """Varieties are free text in most plans, so a row names a word that they contain."""
    if variety is None:
        return None
    conditions = [row.when["variety_word"] for row in table.rows if "variety_word" in row.when]
    words = sorted(word for condition in conditions for word in named_values(condition))
    return next((word for word in words if f" {_spaced(word)}" in f" {_spaced(variety)}"), "")


def _spaced(text: str) -> str:
    return " ".join(fold(word) for word in text.replace("-", " ").split())


@remembered
def implied_traits(parcel: Situation) -> dict[str, Row]:
    """The row that imposes each fact. A calculation rests on one only where it changes that fact."""
    table = parcel.book["implied_traits"]
    word = variety_word(table, parcel["variety"])
    # Asked apart, so that a row about the variety's name does not hide one about its picking date.
    rows = (
        table.search(parcel, {"variety_word": None}),
        table.search(parcel, {"variety_word": word}),
    )
    return {fact: row for row in rows if row for fact, value in row.values.items() if value is not None}
