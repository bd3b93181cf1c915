"""Locks are always taken in one order: the declaration first, then whatever hangs from it."""

from collections.abc import Iterable

from common.lookups import Among
from policies.models import Declaration


def locked_declaration(pk: int) -> Declaration:
    """The declaration as it is now, safe from other writers until the transaction ends."""
    return Declaration.objects.select_for_update(no_key=True).get(pk=pk)


def lock_declarations(ids: Iterable[int]) -> list[Declaration]:
    return list(Declaration.objects.select_for_update(no_key=True).filter(Among("pk", ids)).order_by("pk"))
