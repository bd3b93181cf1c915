"""Stored records as the cells that would load them."""

from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models

from common.importing.attributes import value_of
from common.importing.columns import FieldColumn
from common.tables import Kind

_FROM_JSON: dict[Kind, Callable[[str], Any]] = {
    Kind.DATE: date.fromisoformat,
    Kind.NUMBER: Decimal,
    Kind.PERCENT: Decimal,
}


def cells_of(record: models.Model | None, columns: Iterable[FieldColumn]) -> dict[str, Any]:
    """By column name, for the columns that fill an attribute."""
    if record is None:
        return {}
    return {item.name: _cell(value_of(record, item.attribute), item) for item in columns if item.attribute}


def _cell(value: Any, column: FieldColumn) -> Any:
    if value == "":
        return None
    if isinstance(value, str) and column.kind in _FROM_JSON:
        value = _FROM_JSON[column.kind](value)
    return Decimal(f"{value.normalize():f}") if isinstance(value, Decimal) else value
