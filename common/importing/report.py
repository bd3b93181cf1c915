"""What an import did, or would do."""

from dataclasses import dataclass, field

from common.problems import Problem

LISTED_CHANGES = 50
"""How many creations, and how many changes, are listed for each kind of record."""


@dataclass(slots=True)
class Count:
    label: str
    created: int = 0
    changed: int = 0
    unchanged: int = 0


@dataclass(frozen=True, slots=True)
class Change:
    """`details` has each changed value, before and after. A new record has none."""

    kind: str
    record: str
    details: tuple[str, ...] = ()


@dataclass(slots=True)
class ImportReport:
    """`counts` is by model name, such as `insuredparcel`."""

    dry_run: bool = False
    counts: dict[str, Count] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    written: dict[str, list[int]] = field(default_factory=dict)
    """By model label, in the order of saving: the first and the last id that its history rows may have."""
