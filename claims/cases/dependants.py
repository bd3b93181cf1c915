"""Marking as changed the policies whose cases read a policy of another harvest."""

from collections.abc import Collection
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef
from django.dispatch import receiver

from claims.models import Damage, InstallationDamage
from common.importing.batch import batches
from common.lookups import Among
from policies.models import Declaration
from policies.services.locks import lock_declarations
from policies.signals import cover_changed
from tariffs.rulebook.vocabulary import Guarantee


@receiver(cover_changed)
def mark_dependants(*, ids: Collection[int], **_signal: Any) -> None:
    """The writer holds locks of its own, so waiting here for an older policy's could deadlock.

    Those that are free are marked at once. The others, and any whose loss was stored meanwhile, are marked
    after the commit, when no lock is held.
    """
    found = _dependants(ids)
    marked: set[int] = set()
    if found:
        free = Declaration.objects.select_for_update(no_key=True, skip_locked=True).filter(Among("pk", found))
        marked = set(free.values_list("pk", flat=True))
        _mark(marked)
    transaction.on_commit(lambda: _mark_in_order((found | _dependants(ids)) - marked), robust=True)


def _dependants(ids: Collection[int]) -> set[int]:
    """Only a loss to the plantation or to an installation can depend on another season."""
    contracts = Declaration.objects.exclude(state=Declaration.State.DRAFT)
    other_seasons = contracts.filter(holder=OuterRef("holder"), plan__line=OuterRef("plan__line")).exclude(
        plan=OuterRef("plan")
    )
    to_trees = Damage.objects.filter(claim__declaration=OuterRef("pk"), guarantee=Guarantee.PLANTATION)
    to_installations = InstallationDamage.objects.filter(claim__declaration=OuterRef("pk"))
    dependants = Declaration.objects.in_force().filter(
        Exists(other_seasons),
        Exists(to_trees) | Exists(to_installations),
        holder__in=contracts.filter(Among("pk", ids)).values("holder"),
    )
    return set(dependants.order_by().values_list("pk", flat=True)).difference(ids)


def _mark_in_order(ids: Collection[int]) -> None:
    if ids:
        with transaction.atomic():
            lock_declarations(ids)
            _mark(ids)


def _mark(ids: Collection[int]) -> None:
    for batch in batches(ids):
        Declaration.objects.mark_changed(batch)
