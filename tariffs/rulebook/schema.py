"""The shape of a tariff table: the facts its rows may depend on, and the values they give."""

from dataclasses import dataclass
from functools import cached_property

from common.translation import gettext
from tariffs.rulebook.cells import Cell


@dataclass(frozen=True)
class Column:
    name: str
    source_label: str
    cell: Cell
    required: bool = True
    """Whether a row must fill it. It concerns values only: a blank condition means "any"."""

    @property
    def label(self) -> str:
        return gettext(self.source_label)


@dataclass(frozen=True)
class TableSpec:
    """A table's columns.

    Every row fills `key`. `conditions` run from the strongest to the weakest: of two matching rows,
    the more specific is the one that names the strongest condition that the other leaves blank.
    """

    name: str
    source_title: str
    source_help: str
    values: tuple[Column, ...] = ()
    key: Column | None = None
    conditions: tuple[Column, ...] = ()
    exceptions: bool = False
    """The table lists exceptions, so finding no row is an answer and not a gap."""
    grid: tuple[str, str] | None = None
    """The two conditions that the annex prints down and across."""

    @property
    def title(self) -> str:
        return gettext(self.source_title)

    @property
    def help(self) -> str:
        return gettext(self.source_help)

    @cached_property
    def selectors(self) -> tuple[Column, ...]:
        return (self.key, *self.conditions) if self.key else self.conditions

    @cached_property
    def columns(self) -> dict[str, Column]:
        return {column.name: column for column in (*self.selectors, *self.values)}
