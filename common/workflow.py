"""States move through one table of allowed moves."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from common.problems import Refused


@dataclass(frozen=True)
class Move:
    label: StrOrPromise
    """A verb that completes "No se puede …"."""
    sources: Collection[str]
    target: str | None = None
    """None where the move leaves the state as it is."""


@dataclass(frozen=True)
class Workflow:
    moves: Mapping[str, Move]

    def allows(self, record: Any, move: str) -> bool:
        return record.state in self.moves[move].sources

    def available(self, record: Any) -> set[str]:
        return {move for move in self.moves if self.allows(record, move)}

    def apply(self, record: Any, move: str) -> None:
        """Change the state in memory. The caller holds the record's lock, saves it and records who did it."""
        if not self.allows(record, move):
            words = {"move": self.moves[move].label, "record": record, "state": record.get_state_display()}
            raise Refused(_("No se puede %(move)s: %(record)s está en estado «%(state)s».") % words)
        record.state = self.moves[move].target or record.state
