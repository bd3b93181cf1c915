"""The one way in which a page or the API writes a declaration, a parcel or an installation."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from common.permissions import require_permission
from common.problems import Problem, Refused
from parcels.services import register_recintos
from parcels.sigpac import SigpacReference
from policies.models import Declaration, Installation, InsuredParcel
from policies.services.comarca_corrections import (
    corrected_parcels,
    premium_as_it_stands,
    premium_warnings,
    require_second_person,
)
from policies.services.edit_rules import PolicyRecord, changed_fields, check_edit, refuse_if_closed
from policies.services.locks import locked_declaration
from policies.services.numbers import next_number
from policies.services.standing import apply_standing
from policies.services.yields import apply_parcel_history


@transaction.atomic
def save_records(records: Sequence[PolicyRecord], *, by: User) -> list[Problem]:
    """Save records of one policy.

    Returns what kept the history from being applied to a draft, or what a corrected comarca would cost.
    """
    if not records:
        return []
    declaration = _locked_owner(records[0])
    corrected = corrected_parcels(records, declaration)
    premium = premium_as_it_stands(declaration) if corrected else None
    for record in records:
        require_edit(record, by)
        if isinstance(record, InsuredParcel) and record in corrected:
            require_second_person(record, by)
        check_edit(record, declaration)
        _complete(record)
        record._history_user = by  # type: ignore[union-attr]
        record.save()
    parcels = [record for record in records if isinstance(record, InsuredParcel)]
    register_recintos(SigpacReference.parse(parcel.sigpac) for parcel in parcels if parcel.sigpac)
    if corrected:
        return premium_warnings(premium, premium_as_it_stands(declaration))
    if not declaration.is_draft or all(isinstance(record, Installation) for record in records):
        return []
    return apply_history(
        declaration=records[0] if isinstance(records[0], Declaration) else declaration, by=by
    )


@transaction.atomic
def fill_blanks(parcel: InsuredParcel, values: Mapping[str, Any], *, by: User) -> None:
    """Save what an adjuster found, under the rules of any edit. The caller knows that these were blank."""
    declaration = _locked_owner(parcel)
    for name, value in values.items():
        setattr(parcel, name, InsuredParcel._meta.get_field(name).to_python(value))  # type: ignore[union-attr]
    references = [SigpacReference.parse(parcel.sigpac)] if "sigpac" in values else []
    check_edit(parcel, declaration)
    parcel._history_user = by  # type: ignore[attr-defined]
    parcel.save()
    register_recintos(references)


@transaction.atomic
def remove_record(record: PolicyRecord, *, by: User) -> None:
    require_permission(by, f"policies.delete_{record._meta.model_name}")
    refuse_if_closed(_locked_owner(record))
    record._history_user = by  # type: ignore[union-attr]
    record.delete()


def require_edit(record: PolicyRecord, by: User) -> None:
    require_permission(by, f"policies.{'change' if record.pk else 'add'}_{record._meta.model_name}")


def apply_history(*, declaration: Declaration, by: User) -> list[Problem]:
    """A gap in the plan's tables is returned, never raised: the draft is kept all the same."""
    problems: list[Problem] = []
    for apply in (apply_standing, apply_parcel_history):
        try:
            with transaction.atomic():
                apply(declaration=declaration, by=by)
        except Refused as refusal:
            problems += refusal.problems
        declaration.refresh_from_db()
    return problems


def _locked_owner(record: PolicyRecord) -> Declaration:
    if not isinstance(record, Declaration):
        return locked_declaration(record.owner_id)
    return locked_declaration(record.pk) if record.pk else record


def _complete(record: PolicyRecord) -> None:
    if not isinstance(record, Declaration) and not record.number:
        record.number = next_number(record)
    if isinstance(record, InsuredParcel) and record.pk and "insured_kg" in changed_fields(record):
        # Kilos typed anew are no longer the result of an adjustment.
        record.requested_kg = None
