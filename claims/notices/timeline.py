"""Who did what to a claim, and when."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.contrib.auth.models import User
from django.db.models import F, Q
from django.utils.translation import gettext as _

from claims.models import Claim, Damage, Event, InstallationDamage
from claims.notices.visits import name_of
from common import formats
from common.stored_words import translate_stored

_LISTED_DAMAGES = 10


@dataclass(frozen=True)
class TimelineEntry:
    at: datetime
    who: str
    what: str
    detail: str


def timeline_of(claim: Claim) -> list[TimelineEntry]:
    """Oldest first."""
    concerning = Q(claim=claim) | Q(claim=None, declaration=claim.declaration_id)
    entries = [
        TimelineEntry(event.at, _who(event.by), event.get_kind_display(), event.worded_detail)
        for event in Event.objects.filter(concerning).select_related("by")
    ]
    return sorted([*entries, *_damage_entries(claim)], key=lambda entry: entry.at)


def _damage_entries(claim: Claim) -> Iterator[TimelineEntry]:
    """What one person did within a minute is one entry: a file may bring hundreds of damages."""
    labels = {"+": _("Daños anotados"), "~": _("Daños corregidos"), "-": _("Daños borrados")}
    groups = defaultdict(list)
    for model, path in ((Damage, "parcel__number"), (InstallationDamage, "installation__parcel__number")):
        versions = model.history.filter(claim_id=claim.pk).annotate(parcel_number=F(path))
        for version in versions.select_related("history_user").order_by("history_date", "history_id"):
            minute = version.history_date.replace(second=0, microsecond=0)
            groups[minute, version.history_user, version.history_type, version.history_change_reason].append(
                version
            )
    for (_minute, user, kind, reason), alike in groups.items():
        damages = [_damage_in_words(version) for version in alike[:_LISTED_DAMAGES]]
        if more := len(alike) - len(damages):
            damages.append(_("y %(count)d más") % {"count": more})
        detail = " · ".join(filter(None, (translate_stored(reason or ""), "; ".join(damages))))
        yield TimelineEntry(alike[0].history_date, _who(user), labels[kind], detail)


def _damage_in_words(version: Any) -> str:
    if version.instance_type is InstallationDamage:
        extent = _("instalación")
    else:
        extent = _("por conteo") if version.pct is None else formats.percent(version.pct)
    return _("parcela %(number)s: %(extent)s") % {"number": version.parcel_number or "—", "extent": extent}


def _who(user: User | None) -> str:
    return name_of(user) if user else ""
