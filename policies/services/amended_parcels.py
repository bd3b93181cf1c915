"""Writing an amendment's changes to the parcels, and taking them back."""

from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User
from simple_history.utils import bulk_update_with_history

from common.exact import rounded
from policies.models import Declaration, InsuredParcel
from policies.models.amendments import AmendedParcel
from policies.services.parcel_history import backgrounds_of
from policies.services.proposals import proposal_of
from policies.signals import cover_changed
from policies.underwriting.yields.limits import yield_limits
from policies.underwriting.yields.past import high_loss_type, rain_cap


def parcel_fields(parcel: InsuredParcel) -> dict[str, Any]:
    fields = InsuredParcel._meta.concrete_fields
    stored = [field.attname for field in fields if field.name not in ("id", "declaration", "number")]
    return {name: getattr(parcel, name) for name in stored}


def shift_parcels(
    declaration: Declaration, lines: Sequence[AmendedParcel], *, by: User | None, undo: bool = False
) -> None:
    """Quantities move by differences, so undoing one amendment keeps the later ones.

    An added parcel that is undone stays with nothing insured, because a claim may already name it.
    """
    Declaration.objects.mark_changed([declaration.pk])
    parcels = {parcel.number: parcel for parcel in declaration.parcels.all()}
    shifted = []
    for line in lines:
        if line.new and not undo and line.parcel not in parcels:
            added = InsuredParcel(declaration=declaration, number=line.parcel, **line.new)
            added._history_user = by  # type: ignore[attr-defined]
            added.save()
        elif parcel := parcels.get(line.parcel):
            change = line.before - line.after if undo else line.after - line.before
            setattr(parcel, line.field, max((getattr(parcel, line.field) or 0) + change, 0))
            shifted.append(parcel)
    if fields := sorted({line.field for line in lines}) if shifted else []:
        bulk_update_with_history(shifted, InsuredParcel, fields, batch_size=200, default_user=by)
    if any(line.new and line.parcel in parcels for line in lines):
        cover_changed.send(Declaration, ids=[declaration.pk])


def give_their_past(declaration: Declaration, lines: Sequence[AmendedParcel]) -> None:
    """An added parcel takes the rain cap, high-loss type and ceiling that it would have had from the start.

    The parcels must be stored already. What is found goes into their lines as well.
    """
    added = {line.parcel: line.new for line in lines if line.new}
    if not added:
        return
    proposal = proposal_of(declaration)
    [background] = backgrounds_of([(declaration, proposal)])
    for parcel in proposal.parcels:
        if fields := added.get(parcel.number):
            if (cap := rain_cap(parcel.number, parcel.facts, background)) and cap.value:
                fields["rain_cap_pct"] = rounded(cap.value, 6)
            if (kind := high_loss_type(parcel.number, parcel.facts, background)) and kind.value:
                fields["high_loss_type"] = int(kind.value)
            declaration.parcels.filter(number=parcel.number).update(**fields)
    for limit in yield_limits(proposal_of(declaration), background):
        if (fields := added.get(limit.parcel.number)) and limit.ceiling_kg:
            fields["ceiling_kg"] = rounded(limit.ceiling_kg, 2)
