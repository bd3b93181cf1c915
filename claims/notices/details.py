"""A notice's facts as its claim's history records them."""

from collections.abc import Collection
from typing import Any

from django.utils.translation import gettext_noop

from claims.models import Claim
from common import formats
from policies.models import InsuredParcel
from tariffs.rulebook.vocabulary import Risk


def notice_detail(notice: Claim, parcels: Collection[InsuredParcel]) -> str:
    return f"{fact_in_words('notified_on', notice.notified_on)} · {parcel_numbers(parcels)}"


def parcel_numbers(parcels: Collection[InsuredParcel]) -> str:
    return "n.º " + ", ".join(map(str, sorted(parcel.number for parcel in parcels)))


def fact_in_words(name: str, value: Any) -> str:
    if name == "risk":
        return Risk(value).source_label
    if name == "quantity_lost":
        return gettext_noop("con pérdida en cantidad") if value else gettext_noop("sin pérdida en cantidad")
    return formats.day(value) if value else "—"
