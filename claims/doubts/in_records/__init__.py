"""The doubts that need more than the case: underwriting, other policies, actas and histories."""

from collections.abc import Iterator

from claims.doubts.in_case.trial import Found
from claims.doubts.in_records.actas import unlike_their_actas
from claims.doubts.in_records.awaited import open_claims, uncollected_premiums
from claims.doubts.in_records.ceilings import missing_ceilings
from claims.doubts.in_records.corrections import unanswered_corrections
from claims.doubts.in_records.covers import changed_covers
from claims.doubts.in_records.earlier_seasons import paid_last_season
from claims.doubts.in_records.objections import policy_objections
from claims.doubts.in_records.raises import raised_values
from claims.doubts.in_records.recintos import insured_twice, missing_recintos, repeated_parcels
from claims.doubts.in_records.signings import kept_actas
from claims.doubts.in_records.under_review import Policies

_FINDERS = (
    *(missing_ceilings, missing_recintos, policy_objections, insured_twice, repeated_parcels),
    *(paid_last_season, unanswered_corrections, unlike_their_actas, raised_values, changed_covers),
    *(uncollected_premiums, open_claims, kept_actas),
)


def doubts_in_records(policies: Policies) -> Iterator[tuple[int, Found]]:
    """Each with its declaration's id. An ordinary batch takes a fixed number of queries."""
    for finder in _FINDERS if policies.trials else ():
        yield from finder(policies)
