"""What prevents undoing a load."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ObjectDoesNotExist
from django.db.models import DateTimeField, OuterRef, Q, QuerySet, UniqueConstraint
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from common.importing.history import none_in, same_values
from common.importing.trail import Trail, key_of, records_of
from common.problems import Problem

NAMED_OF_EACH_KIND = 5


@dataclass(frozen=True, slots=True)
class Obstacle:
    cause: str
    record: str = ""
    url: str = ""
    by: User | None = None
    at: datetime | None = None

    def as_problem(self) -> Problem:
        when = self.at and f"{timezone.localtime(self.at):%d/%m/%Y %H:%M}"
        authorship = ", ".join(str(part) for part in (self.by, when) if part)
        return Problem(f"{self.cause} ({authorship})" if authorship else self.cause, field=self.record)


def obstacles_among(records: QuerySet[Any], cause: str) -> Iterator[Obstacle]:
    """The first few of them."""
    return (obstacle_at(record, cause) for record in records.order_by()[:NAMED_OF_EACH_KIND])


def obstacle_at(record: Any, cause: str) -> Obstacle:
    url = record.get_absolute_url() if hasattr(record, "get_absolute_url") else ""
    return Obstacle(cause, _named(record), url, *_authorship(record))


def obstacles_in(trail: Trail, disposable: Mapping[Any, Q]) -> Iterator[Obstacle]:
    """`disposable` tells, by model, the records that may go with the one that they refer to."""
    for model in trail.ranges:
        yield from _edited(trail, model)
        yield from _deleted(trail, model)
        yield from _in_use(trail, model, disposable)
        yield from _orphaned(trail, model)
        yield from _duplicated(trail, model)


def _edited(trail: Trail, model: Any) -> Iterator[Obstacle]:
    """By values, not by versions, so that undoing a later load clears the way for this one."""
    differs = model._base_manager.filter(pk=OuterRef(key_of(model))).filter(~Q(*same_values(model)))
    edited = records_of(model, trail.left(model).filter(~none_in(differs)))
    return obstacles_among(edited, _("Ha cambiado después de la carga."))


def _deleted(trail: Trail, model: Any) -> Iterator[Obstacle]:
    key = key_of(model)
    gone = trail.changed(model).filter(none_in(model._base_manager.filter(pk=OuterRef(key))))
    for pk in gone.values_list(key, flat=True)[:NAMED_OF_EACH_KIND]:
        last = model.history.filter(**{key: pk}).latest("history_id")
        cause = _("La carga lo cambió, y después se ha borrado.")
        yield Obstacle(cause, _named(last.instance), by=last.history_user, at=last.history_date)


def _in_use(trail: Trail, model: Any, disposable: Mapping[Any, Q]) -> Iterator[Obstacle]:
    for relation in model._meta.get_fields(include_hidden=True):
        is_reverse = relation.auto_created and not relation.concrete and not relation.many_to_many
        # A version refers to records with no constraint, and outlives them.
        if not is_reverse or not relation.field.db_constraint:
            continue
        other, name = relation.related_model, relation.field.name
        users = other._base_manager.filter(**{f"{name}__in": trail.created(model).values(key_of(model))})
        if other in trail.ranges:
            users = users.filter(trail.spared(other))
        if other in disposable:
            users = users.exclude(disposable[other])
        for user in users.order_by()[:NAMED_OF_EACH_KIND]:
            cause = _("Depende de «%(record)s», que la carga dio de alta.") % {"record": getattr(user, name)}
            yield obstacle_at(user, cause)


def _orphaned(trail: Trail, model: Any) -> Iterator[Obstacle]:
    for field in (field for field in model._meta.concrete_fields if field.is_relation):
        target = field.related_model._base_manager.filter(pk=OuterRef(field.attname))
        orphans = trail.earlier(model).filter(none_in(target), **{f"{field.attname}__isnull": False})
        cause = _("Lo que tenía en «%(field)s» antes de la carga ya no existe.")
        yield from obstacles_among(records_of(model, orphans), cause % {"field": field.verbose_name})


def _duplicated(trail: Trail, model: Any) -> Iterator[Obstacle]:
    for names, condition in _unique_sets(model):
        rivals = model._base_manager.filter(condition, trail.spared(model))
        clash = ~none_in(rivals.filter(**{name: OuterRef(name) for name in names}))
        for version in trail.earlier(model).filter(condition, clash)[:NAMED_OF_EACH_KIND]:
            rival = rivals.get(**{name: getattr(version, name) for name in names})
            yield obstacle_at(rival, _("Quedaría repetido al devolver otro registro a su estado anterior."))


def _unique_sets(model: Any) -> Iterator[tuple[list[str], Q]]:
    options = model._meta
    yield from (([it.attname], Q()) for it in options.concrete_fields if it.unique and not it.primary_key)
    for rule in options.constraints:
        if isinstance(rule, UniqueConstraint) and rule.fields:
            yield [options.get_field(name).attname for name in rule.fields], rule.condition or Q()


def _named(record: Any) -> str:
    try:
        name = str(record)
    except ObjectDoesNotExist:
        # A deleted record may take its name from another that went with it.
        name = str(record.pk)
    kind = capfirst(str(record._meta.verbose_name))
    has_kind = "verbose_name" in record._meta.original_attrs and not name.startswith(kind)
    return f"{kind} {name}" if has_kind else name


def _authorship(record: Any) -> tuple[User | None, datetime | None]:
    """From its last version. A record that has no history never changes, and carries its author and date."""
    if hasattr(record, "history"):
        last = record.history.order_by("history_id").last()
        return (last.history_user, last.history_date) if last else (None, None)
    fields = record._meta.concrete_fields
    users = (getattr(record, field.name) for field in fields if field.related_model is User)
    moments = (getattr(record, field.name) for field in fields if isinstance(field, DateTimeField))
    return next(filter(None, users), None), max(filter(None, moments), default=None)
