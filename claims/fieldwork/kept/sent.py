"""An acta as it travels: JSON, which is stored as it came when the acta is kept."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User

from claims.fieldwork.actas import SignedActa
from claims.fieldwork.entries import unreadable
from claims.fieldwork.notes import Notes, read_notes
from claims.models import KeptActa
from common.problems import Refused


def parsed(text: str) -> dict[str, Any]:
    try:
        acta = json.loads(text)
        # Half of a surrogate pair is valid JSON, but no database takes it.
        json.dumps(acta, ensure_ascii=False).encode()
    except (ValueError, RecursionError):
        raise unreadable() from None
    if not isinstance(acta, dict) or not all(isinstance(acta.get(name), dict) for name in ("seen", "data")):
        raise unreadable()
    return acta


def legible(text: str) -> dict[str, Any]:
    """Empty, where it cannot be read."""
    with suppress(Refused):
        return parsed(text)
    return {"seen": {}, "data": {}}


def signed_acta(text: str, submission: UUID, author: User) -> SignedActa:
    acta = parsed(text)
    notes = read_notes(acta)
    return SignedActa(
        submission, author, acta["seen"], acta["data"], replace(notes, after=notes.after - {submission})
    )


def notes_of(kept: KeptActa) -> Notes:
    with suppress(Refused):
        return signed_acta(kept.text, kept.submission, kept.author).notes
    return Notes()
