"""Creating and updating many records at once, with their history."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any, Generic, TypeVar

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from common.importing.attributes import assign, blank_record, field_of, shown, value_of
from common.importing.bulk_insert import insert_records
from common.importing.history import CHANGED, CREATED, copy_to_history, keep_present_versions, last_version_id
from common.importing.intake import Intake
from common.importing.report import LISTED_CHANGES, Change, Count
from common.importing.unversioned import Unversioned
from common.lookups import Among, AmongTexts

M = TypeVar("M", bound=models.Model)
T = TypeVar("T")

# Below the 999 variables that an older SQLite allows in one query.
BATCH_SIZE = 900
_VALUES_PER_QUERY = 10_000


def batches(items: Iterable[T], size: int = BATCH_SIZE) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


def fetch(records: models.QuerySet[Any, T], field: str, values: Iterable[int] | Iterable[str]) -> Iterator[T]:
    """The records whose field has one of the values, however many those are."""
    in_order: list[Any] = sorted(values)
    for batch in batches(in_order, _VALUES_PER_QUERY):
        yield from records.filter(
            AmongTexts(field, batch) if isinstance(batch[0], str) else Among(field, batch)
        )


class Batch(Generic[M]):
    """What a file does to one kind of record. Nothing is written until `save`."""

    def __init__(self, model: type[M], intake: Intake) -> None:
        self.model, self.intake = model, intake
        self.created: list[M] = []
        self.changed: list[M] = []
        self._changed_fields: set[str] = set()
        count = Count(str(capfirst(model._meta.verbose_name_plural)))
        self._count = intake.report.counts.setdefault(str(model._meta.model_name), count)

    def put(self, stored: M | None, values: Mapping[str, Any], **identity: Any) -> M:
        """Give the values to the stored record, or to a new one. `identity` may name unsaved records."""
        record = stored or blank_record(self.model)
        before = {attribute: value_of(stored, attribute) for attribute in values} if stored else {}
        for name, value in identity.items():
            setattr(record, name, value)
        for attribute, value in values.items():
            assign(record, attribute, value)
        if not stored:
            self._count.created += 1
            self.created.append(record)
            self._note(self._count.created, record, {})
        elif replaced := {name: old for name, old in before.items() if old != value_of(record, name)}:
            self._count.changed += 1
            self._changed_fields.update(field_of(self.model, attribute).name for attribute in replaced)
            self.changed.append(record)
            self._note(self._count.changed, record, replaced)
        else:
            self._count.unchanged += 1
        return record

    def _note(self, number: int, record: M, replaced: Mapping[str, Any]) -> None:
        if number <= LISTED_CHANGES:
            details = tuple(
                f"{field_of(self.model, attribute).verbose_name}: "
                f"{shown(old)} → {shown(value_of(record, attribute))}"
                for attribute, old in replaced.items()
            )
            kind = str(capfirst(self.model._meta.verbose_name))
            self.intake.report.changes.append(Change(kind, str(record), details))

    def _with_progress(self, records: list[M]) -> Iterator[list[M]]:
        stage = _("Comprobando %(records)s") if self.intake.report.dry_run else _("Guardando %(records)s")
        stage %= {"records": self.model._meta.verbose_name_plural}
        for number, batch in enumerate(batches(records)):
            self.intake.on_progress(stage, number * BATCH_SIZE, len(records))
            yield batch

    def save(self) -> None:
        """Save a batch after those whose records it refers to."""
        manager = self.model._default_manager
        report, label = self.intake.report, self.model._meta.label
        if label not in report.written:
            report.written[label] = [last_version_id(self.model) + 1, 0]
            Unversioned(self.model, report.written[label][0]).forget()
        unversioned = Unversioned(self.model, report.written[label][0])
        for records in self._with_progress(self.created):
            insert_records(records)
            copy_to_history(records, CREATED, by=self.intake.by)
        for records in self._with_progress(self.changed):
            if not report.dry_run:
                ids = [record.pk for record in records]
                keep_present_versions(self.model, ids)
                unversioned.keep(ids, self._changed_fields)
            # An upsert, because `bulk_update` builds a CASE for every value and is many times slower.
            manager.bulk_create(
                records, update_conflicts=True, unique_fields=["pk"], update_fields=self._changed_fields
            )
            copy_to_history(records, CHANGED, by=self.intake.by)
