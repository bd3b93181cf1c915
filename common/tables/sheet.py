"""A sheet's cells, with what its file says about them."""

from collections.abc import Iterable

from common.tables.cells import Cell


class Sheet(list[list[Cell]]):
    def __init__(self, rows: Iterable[list[Cell]] = (), *, is_hidden: bool = False) -> None:
        super().__init__(rows)
        self.is_hidden = is_hidden
