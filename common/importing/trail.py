"""What a load wrote, as queries on the history. None of them reads the whole of it into memory."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any

from django.apps import apps
from django.db.models import OuterRef, Q, QuerySet, Subquery

from common.importing.history import CHANGED, CREATED, LOADED, none_in, own_versions


class Trail:
    """`written` is that of the load's report. Every query gives versions, and none for an unwritten model."""

    def __init__(self, written: Mapping[str, Sequence[int]]) -> None:
        self.ranges: dict[Any, Sequence[int]] = {
            apps.get_model(label): ids for label, ids in sorted(written.items()) if ids[0] <= ids[1]
        }

    @property
    def size(self) -> int:
        """How many versions it wrote, or a few more."""
        return sum(last - first + 1 for first, last in self.ranges.values())

    @cached_property
    def written_at(self) -> datetime | None:
        last = (self.versions(model).order_by("history_id").last() for model in self.ranges)
        return max((version.history_date for version in last if version), default=None)

    def versions(self, model: Any) -> QuerySet[Any]:
        ids = self.ranges.get(model, (0, 0))
        return model.history.filter(history_id__range=ids, history_change_reason=LOADED).order_by()

    def spared(self, model: Any) -> Q:
        """A filter for the records that the load did not write."""
        return none_in(self._own(model, "pk"))

    def created(self, model: Any) -> QuerySet[Any]:
        return self.versions(model).filter(history_type=CREATED)

    def changed(self, model: Any) -> QuerySet[Any]:
        """The load's first version of each record that existed. `earlier` is the id of the one before."""
        key, before = key_of(model), Q(place__lt=OuterRef("history_id"))
        first = self.versions(model).filter(
            none_in(self._own(model, key).filter(before)), history_type=CHANGED
        )
        return first.annotate(earlier=Subquery(own_versions(model, key).filter(before)[:1]))

    def earlier(self, model: Any) -> QuerySet[Any]:
        """Each changed record as it was before the load."""
        return model.history.filter(history_id__in=self.changed(model).values("earlier")).order_by()

    def left(self, model: Any) -> QuerySet[Any]:
        """Each record as the load left it."""
        later = self._own(model, key_of(model)).filter(place__gt=OuterRef("history_id"))
        return self.versions(model).filter(none_in(later))

    def _own(self, model: Any, field: str) -> QuerySet[Any]:
        ids = self.ranges.get(model, (0, 0))
        return own_versions(model, field).filter(place__range=ids, history_change_reason=LOADED)


def key_of(model: Any) -> str:
    """The field of a version that has its record's id."""
    return model._meta.pk.attname


def records_of(model: Any, versions: QuerySet[Any]) -> QuerySet[Any]:
    """Those that still exist."""
    return model._base_manager.filter(pk__in=versions.values(key_of(model))).order_by()
