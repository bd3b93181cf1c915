"""The draft that takes a cancelled policy's place."""

from typing import Any

from django.contrib.auth.models import User
from simple_history.utils import bulk_create_with_history

from policies.models import Beneficiary, Declaration, Installation, InsuredParcel
from policies.services.numbers import proposed_number
from tariffs.models import Plan

_OF_ITS_COVER = ("state", "in_force_from", "cover_from", "complementary_from", "revision")


def draft_copy(old: Declaration, *, by: User) -> Declaration:
    """Complementary kilos stay behind, as their premium is refunded. The caller holds the old one's lock."""
    # Locked, so that two drafts are not given one number.
    plan = Plan.objects.select_for_update(no_key=True).get(pk=old.plan_id)
    draft = _copy(old, *_OF_ITS_COVER, number=proposed_number(plan))
    # Only one policy can renew another.
    if old.renews_id:
        old.renews = None
        _save(old, by)
    _save(draft, by)
    parcels = [_copy(parcel, "complementary_kg", declaration_id=draft.pk) for parcel in old.parcels.all()]
    ids = {it.number: it.pk for it in bulk_create_with_history(parcels, InsuredParcel, default_user=by)}
    installations = Installation.objects.filter(parcel__declaration=old).select_related("parcel")
    copies = [_copy(item, parcel_id=ids[item.parcel.number]) for item in installations]
    bulk_create_with_history(copies, Installation, default_user=by)
    if beneficiary := Beneficiary.objects.filter(declaration=old).first():
        _save(_copy(beneficiary, declaration_id=draft.pk), by)
    return draft


def _copy(record: Any, *left_out: str, **changes: Any) -> Any:
    names = {field.attname for field in record._meta.concrete_fields} - {"id", *left_out}
    return type(record)(**{name: getattr(record, name) for name in names} | changes)


def _save(record: Any, by: User) -> None:
    record._history_user = by
    record.save()
