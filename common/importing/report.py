"""What an import did, or would do."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from typing import Any, Self

from django.utils.translation import gettext as _

from common import formats
from common.json_values import to_json
from common.problems import Problem, by_row, condensed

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
class Total:
    """A control total, to check against the sender's."""

    unit: formats.Unit
    value: Decimal = Decimal(0)

    def __str__(self) -> str:
        return self.unit.text(self.value)


@dataclass(slots=True)
class Movement:
    """What the changed policies that have a claim would be paid, before the load and after it."""

    before: Decimal = Decimal(0)
    after: Decimal = Decimal(0)
    policies: int = 0
    approved: int = 0
    """How many of them have an approved settlement."""

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(Decimal(data["before"]), Decimal(data["after"]), data["policies"], data["approved"])

    def __str__(self) -> str:
        words = {
            "before": formats.euros(self.before),
            "after": formats.euros(self.after),
            "change": ("+" if self.after > self.before else "") + formats.euros(self.after - self.before),
            "policies": formats.number(self.policies),
        }
        text = _("Liquidaciones: de %(before)s a %(after)s (%(change)s). Pólizas afectadas: %(policies)s.")
        approved = _("Con liquidación ya aprobada: %(count)s.") % {"count": formats.number(self.approved)}
        return f"{text % words} {approved}" if self.approved else text % words


@dataclass(slots=True)
class ImportReport:
    """`counts` is by model name, such as `insuredparcel`."""

    dry_run: bool = False
    counts: dict[str, Count] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    written: dict[str, list[int]] = field(default_factory=dict)
    """By model label, in the order of saving: the first and the last id that its history rows may have."""
    rows_read: int = 0
    rows_skipped: int = 0
    totals: dict[str, Total] = field(default_factory=dict)
    """By label."""
    movement: Movement = field(default_factory=Movement)

    def warn(self, warnings: Iterable[Problem]) -> None:
        """Adds them, and leaves all in the order of their rows."""
        self.warnings = by_row([*warnings, *self.warnings])

    def summary(self) -> list[tuple[str, str]]:
        """Labels and figures."""
        return [
            (_("Filas leídas"), formats.number(self.rows_read)),
            (_("Filas omitidas"), formats.number(self.rows_skipped)),
            *((label, str(total)) for label, total in self.totals.items()),
        ]

    def as_result(self) -> dict[str, Any]:
        """As its job keeps it. Lists, because PostgreSQL does not keep the order of an object's keys."""
        return {
            "dry_run": self.dry_run,
            "counts": [asdict(count) for count in self.counts.values()],
            "changes": [asdict(change) for change in self.changes],
            "warnings": [asdict(warning) for warning in condensed(self.warnings)],
            "written": self.written,
            "summary": self.summary(),
            "movement": {name: to_json(value) for name, value in asdict(self.movement).items()},
        }
