"""The cells of an admin list as plain values: numbers, dates and text with no markup."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.contrib.admin import ModelAdmin
from django.contrib.admin.utils import lookup_field
from django.db import models
from django.utils import timezone

from common.list_cells import ListCell
from common.tables.writer import Value


def list_value(model_admin: "ModelAdmin[Any]", record: models.Model, name: Any) -> Value:
    try:
        field, _attribute, value = lookup_field(name, record, model_admin)
    except models.ObjectDoesNotExist:
        return None
    if isinstance(value, ListCell):
        return value.value
    if choices := getattr(field, "flatchoices", None):
        value = dict(choices).get(value, value)
    if isinstance(value, datetime):
        return timezone.make_naive(value).replace(microsecond=0)
    if value is None or isinstance(value, int | Decimal | date):
        return value
    return str(value) if field else str(value) or None
