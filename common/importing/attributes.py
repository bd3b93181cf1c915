"""A record's values by name: a field's, or `field.key` for one key of a JSON field."""

from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, TypeVar

from django.db import models
from django.db.models.base import ModelState
from django.utils.translation import gettext as _

from common import formats
from common.json_values import to_json
from common.tables.cells import as_text

M = TypeVar("M", bound=models.Model)


def field_of(model: type[models.Model], attribute: str) -> Any:
    return model._meta.get_field(attribute.partition(".")[0])


@cache
def blank_value(model: type[models.Model], attribute: str) -> Any:
    return None if "." in attribute else field_of(model, attribute).get_default()


def blank_record(model: type[M]) -> M:
    """As `model()`, but built the way that unpickling does, which is several times quicker."""
    record, (fixed, made) = model.__new__(model), _defaults(model)
    vars(record).update(fixed, _state=ModelState(), **{name: make() for name, make in made.items()})
    return record


@cache
def _defaults(model: type[models.Model]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those that are values, and those that must be made for each record."""
    fields = model._meta.concrete_fields
    made = {it.attname: it.get_default for it in fields if it.has_default() and callable(it.default)}
    return {it.attname: it.get_default() for it in fields if it.attname not in made}, made


def value_of(record: models.Model, attribute: str) -> Any:
    name, _dot, key = attribute.partition(".")
    if not key:
        return getattr(record, name)
    value = (getattr(record, name) or {}).get(key)
    # In JSON, a «no» and a missing key say the same.
    return None if value is False else value


def assign(record: models.Model, attribute: str, value: Any) -> None:
    """None stands for a blank: the field's default, or no such key."""
    name, _dot, key = attribute.partition(".")
    if not key:
        setattr(record, name, blank_value(type(record), name) if value is None else value)
        return
    keys = getattr(record, name) or {}
    if value is None:
        keys.pop(key, None)
    else:
        keys[key] = to_json(value)
    setattr(record, name, None if not keys and field_of(type(record), name).null else keys)


def shown(value: Any) -> str:
    if value in (None, ""):
        return _("en blanco")
    if isinstance(value, Decimal):
        return formats.number(value, places=6)
    return as_text(value) if isinstance(value, bool | date) else str(value)
