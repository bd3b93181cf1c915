"""What travels with an acta besides its values. An older phone sends none of it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from typing import Any
from uuid import UUID

from claims.fieldwork.entries import unreadable
from claims.fieldwork.shots import moment
from common.exact import exact_text

_EXACT = re.compile(r"[0-9]{1,200}(\.[0-9]{1,200}|/[1-9][0-9]{0,200})?")


@dataclass(frozen=True)
class Notes:
    shown: dict[str, dict[str, str]] = field(default_factory=dict)
    """The percentages that the signer saw, by path and guarantee."""
    after: frozenset[UUID] = frozenset()
    """Its author's earlier actas that it must follow."""
    replaces: UUID | None = None
    signed_at: datetime | None = None


def read_notes(acta: Mapping[str, Any]) -> Notes:
    try:
        shown = {
            path: {guarantee: exact_pct(pct) for guarantee, pct in figures.items() if pct is not None}
            for path, figures in (acta.get("shown") or {}).items()
        }
        replaces = UUID(acta["replaces"]) if acta.get("replaces") else None
        after = frozenset(each for each in map(UUID, acta.get("after") or ()) if each != replaces)
    except (AttributeError, TypeError, ValueError):
        raise unreadable() from None
    return Notes(shown, after, replaces, moment(acta.get("signed_at")))


def exact_pct(value: object) -> str:
    """From "24", "22.5" or "100/3". Anything else raises `ValueError`."""
    if not _EXACT.fullmatch(text := str(value)):
        raise ValueError(text)
    return exact_text(Fraction(text))
