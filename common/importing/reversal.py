"""Taking back what a load wrote: its new records go, and those that it changed get their earlier values."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack
from typing import Any, ClassVar, Protocol, TypeVar

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.db.models import Max, Min, Q, QuerySet
from django.utils.translation import gettext as _

from common.importing.history import CHANGED, DELETED, UNDONE, restore_versions, write_versions
from common.importing.obstacles import Obstacle, obstacles_in
from common.importing.trail import Trail, key_of, records_of
from common.importing.unversioned import Unversioned
from common.lookups import Among
from common.problems import Refused

_RECORDS_AT_ONCE = 900


class Stakeholder(Protocol):
    """A higher app's part in undoing a load, for what it has built on the load's records."""

    disposable: ClassVar[Mapping[Any, Q]]
    """By model, the records that it will delete rather than let them stand in the way."""

    def __init__(self, trail: Trail) -> None: ...

    def lock(self) -> None:
        """Called before any of the load's records is locked."""

    def obstacles(self) -> Iterable[Obstacle]: ...

    def undoing(self, by: User | None) -> AbstractContextManager[None]:
        """Surrounds the writing. It may still raise `Refused`."""


S = TypeVar("S", bound=type[Stakeholder])
_stakeholders: list[type[Stakeholder]] = []


def stakeholder(kind: S) -> S:
    _stakeholders.append(kind)
    return kind


def obstacles_to(trail: Trail) -> list[Obstacle]:
    disposable = {model: which for kind in _stakeholders for model, which in kind.disposable.items()}
    theirs = [obstacle for kind in _stakeholders for obstacle in kind(trail).obstacles()]
    # A record that stands in the way for several reasons is named once.
    by_record: dict[tuple[str, str], Obstacle] = {}
    for obstacle in (*theirs, *obstacles_in(trail, disposable)):
        by_record.setdefault((obstacle.record, obstacle.url), obstacle)
    return list(by_record.values())


@transaction.atomic
def reverse(trail: Trail, *, by: User | None) -> None:
    parties = [kind(trail) for kind in _stakeholders]
    for party in parties:
        party.lock()
    for model in trail.ranges:
        _lock(records_of(model, trail.versions(model)))
    if obstacles := obstacles_to(trail):
        raise Refused(obstacle.as_problem() for obstacle in obstacles)
    with ExitStack() as surroundings:
        for party in parties:
            surroundings.enter_context(party.undoing(by))
        # Foreign keys are checked at the commit, and unique values at once. So all deletions go first.
        for model in trail.ranges:
            _delete_created(trail, model, by)
        for model in trail.ranges:
            _restore_changed(trail, model, by)


def _lock(records: QuerySet[Any]) -> None:
    """With their keys, so that nothing comes to refer to one that is about to go."""
    for _pk in records.select_for_update().order_by("pk").values_list("pk").iterator():
        pass


def _delete_created(trail: Trail, model: Any, by: User | None) -> None:
    for rows in _in_batches(trail.created(model), key_of(model)):
        ids = [pk for _version, pk in rows]
        write_versions(model, ids, DELETED, by=by, reason=UNDONE)
        records = model._base_manager.filter(Among("pk", ids))
        # `delete` would load each record and write its version again.
        records._raw_delete(records.db)


def _restore_changed(trail: Trail, model: Any, by: User | None) -> None:
    for rows in _in_batches(trail.changed(model), key_of(model), "earlier"):
        earlier = {pk: version for _version, pk, version in rows}
        try:
            restore_versions(model, earlier)
        except IntegrityError as clash:
            message = _("Los valores anteriores de %(records)s chocan con otros guardados después.")
            raise Refused(message % {"records": model._meta.verbose_name_plural}) from clash
        write_versions(model, list(earlier), CHANGED, by=by, reason=UNDONE)
    unversioned = Unversioned(model, trail.ranges[model][0])
    unversioned.restore()
    transaction.on_commit(unversioned.forget, robust=True)


def _in_batches(versions: QuerySet[Any], *fields: str) -> Iterator[list[tuple[Any, ...]]]:
    """Each row starts with its version's id. No cursor stays open, since the history grows meanwhile."""
    rows = versions.order_by("history_id").values_list("history_id", *fields)
    bounds = versions.aggregate(first=Min("history_id", default=1), last=Max("history_id", default=0))
    for start in range(bounds["first"], bounds["last"] + 1, _RECORDS_AT_ONCE):
        if batch := list(rows.filter(history_id__in=range(start, start + _RECORDS_AT_ONCE))):
            yield batch
