"""What an importer expects of a table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any


class Kind(Enum):
    """A column's values are, in this order: str, int, Decimal, Decimal (25 for 25 %), date and bool.

    `VERBATIM` is the text that the cell shows, for a caller that parses it afterwards.
    """

    TEXT = auto()
    INTEGER = auto()
    NUMBER = auto()
    PERCENT = auto()
    DATE = auto()
    FLAG = auto()
    VERBATIM = auto()


@dataclass(frozen=True, slots=True)
class Column:
    """A `required` column needs its header and every cell.

    `parse` receives each typed value, never a blank, and returns the value to keep or raises Refused.
    A number may be followed by its `unit`, such as `kg`.
    `assigned` are titles that a user has said stand for it; they win over any name or alias.
    """

    name: str
    kind: Kind = Kind.TEXT
    aliases: Sequence[str] = ()
    required: bool = False
    parse: Callable[[Any], Any] | None = None
    unit: str = ""
    assigned: Sequence[str] = field(default=(), kw_only=True)
    places: int | None = field(default=None, kw_only=True)
    """The decimals kept, to which a computed number is rounded."""
    meaning: Any = field(default="", kw_only=True, compare=False)
    """What it holds, for the template: a text, which may be lazy."""

    @property
    def label(self) -> str:
        """What users call it. A verbatim column's name is its caller's own, and its first alias is theirs."""
        return self.aliases[0] if self.kind is Kind.VERBATIM and self.aliases else self.name
