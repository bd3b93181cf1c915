"""Holding a declaration to its yield limits, and to what its parcels' past imposes."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from simple_history.utils import bulk_update_with_history

from common.exact import rounded
from common.permissions import require_permission
from common.problems import Refused
from policies.models import Declaration, InsuredParcel
from policies.services.locks import locked_declaration
from policies.services.parcel_history import backgrounds_of
from policies.services.proposals import proposal_of
from policies.underwriting.proposal import Objection, Proposal
from policies.underwriting.yields.limits import Limit, yield_limits
from policies.underwriting.yields.past import high_loss_type, rain_cap
from policies.underwriting.yields.wording import objections_to

CHANGE = "policies.change_declaration"
Changes = dict[int, dict[str, Any]]
"""New values by parcel number and field."""


def yield_objections(pairs: Sequence[tuple[Declaration, Proposal]]) -> list[list[Objection]]:
    """For each pair, saved or not. A gap in the plan's tables is an objection too."""
    found = []
    for (_declaration, proposal), background in zip(pairs, backgrounds_of(pairs), strict=True):
        try:
            found.append(objections_to(yield_limits(proposal, background)))
        except Refused as refusal:
            found.append([Objection(str(problem)) for problem in refusal.problems])
    return found


def limits_of(declaration: Declaration, proposal: Proposal) -> list[Limit]:
    return yield_limits(proposal, backgrounds_of([(declaration, proposal)])[0])


@transaction.atomic
def adjust_yields(*, declaration: Declaration, by: User) -> list[int]:
    """Cut a draft's excesses, keeping what was asked for. Returns the numbers of the parcels cut."""
    declaration = _locked_draft(declaration, by)
    asked = dict(declaration.parcels.values_list("number", "requested_kg"))
    changes: Changes = {}
    cut = []
    for limit in limits_of(declaration, proposal_of(declaration)):
        number = limit.parcel.number
        changes[number] = {"ceiling_kg": stored_kilos(limit.ceiling_kg)}
        if limit.is_exceeded:
            cut.append(number)
            changes[number]["insured_kg"] = stored_kilos(limit.allowed_kg)
            changes[number]["requested_kg"] = max(asked[number] or 0, rounded(limit.parcel.quantity, 2))
    change_parcels(declaration, changes, by=by, reason=gettext_noop("Ajuste de rendimientos"))
    return cut


@transaction.atomic
def apply_parcel_history(*, declaration: Declaration, by: User) -> list[int]:
    """Write each parcel's rain cap, high-loss type and ceiling. Returns the numbers of those changed.

    A parcel with no recorded past keeps the cap and the type that staff gave it.
    """
    declaration = _locked_draft(declaration, by)
    proposal = proposal_of(declaration)
    [background] = backgrounds_of([(declaration, proposal)])
    changes: Changes = {parcel.number: {} for parcel in proposal.parcels}
    for parcel in proposal.parcels:
        if cap := rain_cap(parcel.number, parcel.facts, background):
            changes[parcel.number]["rain_cap_pct"] = rounded(cap.value, 6) if cap.value else None
        if kind := high_loss_type(parcel.number, parcel.facts, background):
            changes[parcel.number]["high_loss_type"] = int(kind.value) if kind.value else None
    reason = gettext_noop("Histórico de la parcela")
    changed = change_parcels(declaration, changes, by=by, reason=reason)
    # Read again, because a parcel's type decides whether its past limits it.
    limits = yield_limits(proposal_of(declaration) if changed else proposal, background)
    ceilings: Changes = {number: {"ceiling_kg": None} for number in changes}
    ceilings |= {limit.parcel.number: {"ceiling_kg": stored_kilos(limit.ceiling_kg)} for limit in limits}
    return sorted({*changed, *change_parcels(declaration, ceilings, by=by, reason=reason)})


def locked_for(declaration: Declaration, by: User) -> Declaration:
    require_permission(by, CHANGE)
    return locked_declaration(declaration.pk)


def _locked_draft(declaration: Declaration, by: User) -> Declaration:
    declaration = locked_for(declaration, by)
    if declaration.state != Declaration.State.DRAFT:
        raise Refused(_("La póliza ya se ha emitido: solo se ajustan los borradores."))
    return declaration


def stored_kilos(kilos: Fraction | None) -> Decimal | None:
    return None if kilos is None else rounded(kilos, 2)


def change_parcels(declaration: Declaration, changes: Changes, *, by: User, reason: str) -> list[int]:
    """Save only the parcels that differ, and return their numbers. The caller holds the lock."""
    changed = []
    names: set[str] = set()
    for parcel in InsuredParcel.objects.filter(declaration=declaration):
        values = changes.get(parcel.number, {})
        if new := {name: value for name, value in values.items() if getattr(parcel, name) != value}:
            for name, value in new.items():
                setattr(parcel, name, value)
            names |= new.keys()
            changed.append(parcel)
    if changed:
        Declaration.objects.mark_changed([declaration.pk])
        bulk_update_with_history(
            changed, InsuredParcel, sorted(names), 100, default_user=by, default_change_reason=reason
        )
    return [parcel.number for parcel in changed]
