"""Differences between versions, in words."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from tariffs.models import PlanVersion
from tariffs.rulebook.differences import Difference
from tariffs.rulebook.entries import CLAUSE, NOTE, texts_of
from tariffs.rulebook.notation import Notation
from tariffs.services.corrections import conflicts_in, lacks_corrections
from tariffs.services.places import place_names
from tariffs.services.rulebooks import stored_rows


@dataclass(frozen=True)
class ShownChange:
    difference: Difference
    conditions: str
    cells: list[tuple[str, str, str]]
    """Label, old text and new text."""


def shown_changes(changes: Iterable[Difference], *versions: PlanVersion | None) -> list[ShownChange]:
    """Codes are named by these versions, and by the last of them that lists each."""
    notation = Notation(
        (row for version in versions if version for row in stored_rows(version)), place_names()
    )
    return [_shown(change, notation) for change in changes]


def corrections_context(version: PlanVersion) -> dict[str, Any]:
    """For `tariffs/corrections.html`. Only a plan's latest version can be brought corrections."""
    is_latest = version == (version.plan.draft() or version.plan.current_version())
    conflicts = conflicts_in(version)
    return {
        "plan_id": version.plan_id,
        "lacks_corrections": is_latest and lacks_corrections(version),
        "conflicts": shown_changes(conflicts, version) if conflicts else [],
    }


def _shown(change: Difference, notation: Notation) -> ShownChange:
    spec = change.spec
    old, new = (texts_of(row) if row else {} for row in (change.old, change.new))
    texts = new or old
    columns = change.changed_columns or [c for c in (*spec.values, CLAUSE, NOTE) if texts.get(c.name)]
    cells = [(c.label, notation.show(spec, c, old), notation.show(spec, c, new)) for c in columns]
    return ShownChange(change, notation.describe(spec, texts), cells)
