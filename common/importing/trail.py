"""What a load wrote, as queries on the history. None of them reads the whole of it into memory."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any

from django.apps import apps
from django.db.models import Exists, OuterRef, QuerySet, Subquery

from common.importing.history import CHANGED, CREATED, LOADED


class Trail:
    """`written` is that of the load's report. Every query gives versions, and none for an unwritten model."""

    def __init__(self, written: Mapping[str, Sequence[int]]) -> None:
        self.ranges: dict[Any, Sequence[int]] = {
            apps.get_model(label): ids for label, ids in sorted(written.items()) if ids[0] <= ids[1]
        }

    @cached_property
    def written_at(self) -> datetime | None:
        last = (self.versions(model).order_by("history_id").last() for model in self.ranges)
        return max((version.history_date for version in last if version), default=None)

    def versions(self, model: Any) -> QuerySet[Any]:
        ids = self.ranges.get(model, (0, 0))
        return model.history.filter(history_id__range=ids, history_change_reason=LOADED).order_by()

    def wrote(self, model: Any, field: str = "pk") -> Exists:
        """Whether the load wrote the record that a field of the outer query names."""
        return Exists(self.versions(model).filter(**{key_of(model): OuterRef(field)}))

    def created(self, model: Any) -> QuerySet[Any]:
        return self.versions(model).filter(history_type=CREATED)

    def changed(self, model: Any) -> QuerySet[Any]:
        """The load's first version of each record that existed. `earlier` is the id of the one before."""
        before = _same_record(model.history.all(), model).filter(history_id__lt=OuterRef("history_id"))
        is_first = ~Exists(
            _same_record(self.versions(model), model).filter(history_id__lt=OuterRef("history_id"))
        )
        earlier = Subquery(before.order_by("-history_id").values("history_id")[:1])
        return self.versions(model).filter(is_first, history_type=CHANGED).annotate(earlier=earlier)

    def earlier(self, model: Any) -> QuerySet[Any]:
        """Each changed record as it was before the load."""
        return model.history.filter(history_id__in=self.changed(model).values("earlier")).order_by()

    def left(self, model: Any) -> QuerySet[Any]:
        """Each record as the load left it."""
        later = _same_record(self.versions(model), model).filter(history_id__gt=OuterRef("history_id"))
        return self.versions(model).filter(~Exists(later))


def key_of(model: Any) -> str:
    """The field of a version that has its record's id."""
    return model._meta.pk.attname


def records_of(model: Any, versions: QuerySet[Any]) -> QuerySet[Any]:
    """Those that still exist."""
    return model._base_manager.filter(pk__in=versions.values(key_of(model))).order_by()


def _same_record(versions: QuerySet[Any], model: Any) -> QuerySet[Any]:
    return versions.filter(**{key_of(model): OuterRef(key_of(model))})
