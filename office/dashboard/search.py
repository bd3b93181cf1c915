"""The header's search box. Each list is searched by its own admin, under the same permissions."""

import re
from dataclasses import dataclass
from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from claims.models import Claim, Settlement
from common.search import sharing_matches
from office.dashboard.links import list_url
from parcels.models import Recinto
from policies.models import Declaration, Holder, InsuredParcel

SHOWN = 8
_SETTLEMENT = re.compile(r"L-?([0-9]{1,9})", re.IGNORECASE)
_SIGPAC = re.compile(r"[0-9]+(?:[^0-9a-z]+[0-9]+){2,}|[0-9]{14,}", re.IGNORECASE)


@dataclass(frozen=True)
class Found:
    title: Any
    records: list[Any]
    more_url: str


@sharing_matches()
def find(request: HttpRequest, text: str) -> list[Found]:
    # A name would bring every parcel of its holder.
    places = (InsuredParcel, Recinto) if _SIGPAC.search(text) else ()
    found = []
    for model in (Holder, Declaration, Claim, Settlement, *places):
        lists: Any = admin.site.get_model_admin(model)
        if lists.has_view_permission(request) and (records := _matches(request, lists, text)):
            name = model._meta.label_lower.replace(".", "_")
            more_url = list_url(name, q=text) if len(records) > SHOWN else ""
            found.append(Found(model._meta.verbose_name_plural, records[:SHOWN], more_url))
    return found


def _matches(request: HttpRequest, lists: Any, text: str) -> list[Any]:
    records = lists.get_queryset(request)
    if isinstance(lists.list_select_related, list):
        records = records.select_related(*lists.list_select_related)
    if lists.model is Settlement:
        if reference := _SETTLEMENT.fullmatch(text):
            return list(records.filter(number=reference[1]))
        records = records.filter(is_live=True)
    matching, _repeats = lists.get_search_results(request, records, text)
    return list(matching[: SHOWN + 1])
