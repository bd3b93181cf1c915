"""What a stored figure was before a loss, and who changed it."""

from collections import defaultdict
from datetime import datetime, time
from itertools import pairwise
from typing import Any

from django.db.models import Min, QuerySet
from django.utils import timezone

from claims.models import Claim
from policies.models import Declaration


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


def versions_by_id(versions: Any) -> dict[int, list[Any]]:
    """Oldest first."""
    found = defaultdict(list)
    for version in versions.select_related("history_user").order_by("history_id"):
        found[version.id].append(version)
    return found


def eve_of_first_loss(declaration_id: int) -> datetime:
    """Or the moment when the policy was issued or loaded, if the office came by it later."""
    claims = Claim.objects.filter(declaration=declaration_id).exclude(state=Claim.State.WITHDRAWN)
    eve = timezone.make_aware(datetime.combine(claims.aggregate(day=Min("occurred_on"))["day"], time.min))
    issued = Declaration.history.filter(id=declaration_id).exclude(state=Declaration.State.DRAFT)
    return max(eve, issued.aggregate(at=Min("history_date"))["at"] or eve)


def version_at(moment: datetime, versions: list[Any]) -> Any:
    """Of those of one record, oldest first. For a record made later, its first."""
    earlier = [version for version in versions if version.history_date <= moment]
    return earlier[-1] if earlier else next(iter(versions), None)
