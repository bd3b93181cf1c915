"""Locks are always taken in one order: the declaration first, then whatever hangs from it."""

from collections.abc import Iterable

from claims.models import Claim
from policies.models import Declaration


def lock_declarations(ids: Iterable[int]) -> list[Declaration]:
    return list(Declaration.objects.select_for_update(no_key=True).filter(pk__in=ids).order_by("pk"))


def locked_claim(claim: Claim) -> Claim:
    """The claim as it is now, safe from other writers until the transaction ends."""
    lock_declarations([claim.declaration_id])
    return Claim.objects.select_related("declaration__plan").get(pk=claim.pk)
