"""The facts known at one point of a calculation, and the look-ups made with them."""

from typing import Any, Self

from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import Row

# Facts that a table works out from other facts: fact -> (table, column).
DERIVED = {
    "level": ("comarca_levels", "level"),
    "farm_type": ("farm_types", "farm_type"),
    "fruit_set_area": ("fruit_set_areas", "covered"),
}


class Situation(dict[str, Any]):
    """Facts by name. One that was never given is unknown, and meets no condition.

    Derived facts are looked up only when a row asks for them, so that a calculation rests on no
    more rows than it needs. `unofficial` gathers the assumed and illustrative rows among those.
    """

    __slots__ = ("book", "unofficial")

    def __init__(self, book: Rulebook, unofficial: set[Row] | None = None, /, **facts: Any) -> None:
        super().__init__(facts)
        self.book = book
        self.unofficial = set() if unofficial is None else unofficial

    def __missing__(self, fact: str) -> Any:
        if fact not in DERIVED:
            return None
        table, column = DERIVED[fact]
        value = self[fact] = self.find(table)[column]
        return value

    def given(self, **facts: Any) -> Self:
        """The same situation, with more facts known."""
        narrower = dict.__new__(type(self))
        narrower.book, narrower.unofficial = self.book, self.unofficial
        narrower.update(self)
        narrower.update(facts)
        return narrower

    def find(self, table: str, **facts: Any) -> Row:
        """`facts` hold for this look-up alone, and do not bear on derived facts: use `given` for that."""
        row = self.book.tables[table].search(self, facts)
        if row is None:
            raise self.book.tables[table].gap(self | facts)
        return self.rely_on(row) if row.is_unofficial_figure else row

    def search(self, table: str, **facts: Any) -> Row | None:
        """Look in a table of exceptions, where no row is an answer."""
        row = self.book.tables[table].search(self, facts)
        return self.rely_on(row) if row is not None and row.is_unofficial_figure else row

    def rely_on(self, row: Row) -> Row:
        if row.is_unofficial_figure:
            self.unofficial.add(row)
        return row
