"""Who last changed a stored figure, and when."""

from itertools import pairwise
from typing import Any

from django.db.models import QuerySet


def last_change(versions: QuerySet[Any], field: str) -> dict[str, Any]:
    """Of one record's history. With no field, or none that ever changed, it is the latest version."""
    newest_first = list(versions.select_related("history_user").order_by("-history_id"))
    changed = (
        new for new, old in pairwise(newest_first) if getattr(new, field, None) != getattr(old, field, None)
    )
    return stamp_of(next(changed, newest_first[0] if newest_first else None))


def stamp_of(version: Any) -> dict[str, Any]:
    """As a fact's inputs."""
    if version is None:
        return {"stamp": None}
    user = version.history_user
    stamp = {
        "by": user and user.get_username(),
        "at": version.history_date,
        "how": version.history_change_reason,
    }
    return {"stamp": stamp}
