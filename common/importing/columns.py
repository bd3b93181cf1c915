"""Columns that fill a model's field, and refuse whatever the field could not hold exactly."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import format_lazy
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from common import formats
from common.parsing.words import fold
from common.problems import Refused
from common.tables import Column, Kind
from common.tables.values import refuse_thousands_as_decimals

Parser = Callable[[Any], Any]

# SQLite would take larger integers than PostgreSQL does.
_LARGEST_INTEGER = 2**31 - 1
_UNITS = {"kg": "kg", "ha": "ha", "price": "/kg"}
"""By the last word of a field's name."""
_KINDS = (
    (models.BooleanField, Kind.FLAG),
    (models.DateField, Kind.DATE),
    (models.IntegerField, Kind.INTEGER),
    (models.DecimalField, Kind.NUMBER),
)


@dataclass(frozen=True, slots=True)
class FieldColumn(Column):
    """`attribute` is a field's name, or `field.key` for one key of a JSON field."""

    attribute: str = ""


def column(
    titles: str,
    kind: Kind = Kind.TEXT,
    *,
    attribute: str = "",
    required: bool = False,
    parse: Parser | None = None,
    unit: str = "",
    meaning: StrOrPromise = "",
    places: int | None = None,
) -> FieldColumn:
    """`titles` are the column's name and then its aliases, separated by commas."""
    name, *aliases = titles.split(", ")
    return FieldColumn(name, kind, aliases, required, parse, unit, attribute, meaning=meaning, places=places)


def field_column(
    model: type[models.Model], name: str, titles: str, *, required: bool = False, parse: Parser | None = None
) -> FieldColumn:
    field: Any = model._meta.get_field(name)
    kind = next((kind for field_type, kind in _KINDS if isinstance(field, field_type)), Kind.TEXT)
    if fold(name).endswith("pct"):
        kind = Kind.PERCENT

    unit = _UNITS.get(name.rpartition("_")[2], "")

    def checked(value: Any) -> Any:
        if kind is Kind.NUMBER and field.decimal_places < 3:
            refuse_thousands_as_decimals(value)
        return storable(field, parse(value) if parse else value)

    meaning = format_lazy("{}. {}", field.verbose_name, field.help_text)
    # A count may be rounded, but not the number that names a record or a choice.
    is_count = kind is Kind.INTEGER and name != "number" and not field.choices
    places = 0 if is_count else getattr(field, "decimal_places", None)
    return column(
        titles,
        kind,
        attribute=name,
        required=required,
        parse=checked,
        unit=unit,
        meaning=meaning,
        places=places,
    )


def storable(field: Any, value: Any) -> Any:
    if isinstance(value, str):
        value = " ".join(value.split())
        if not value.isprintable():
            raise Refused(_("El texto tiene caracteres invisibles o de control. Vuelva a escribirlo."))
    elif isinstance(value, Decimal):
        value = _fitting(value, field)
    elif isinstance(field, models.IntegerField):
        _check_integer(value, field)
    try:
        field.run_validators(value)
    except ValidationError as invalid:
        raise Refused(invalid.messages[0]) from None
    return value


def _fitting(number: Decimal, field: Any) -> Decimal:
    if abs(number) >= (limit := 10 ** (field.max_digits - field.decimal_places)):
        raise Refused(_("Escriba un número menor que %(limit)s.") % {"limit": formats.number(limit)})
    fitted = round(number, field.decimal_places)
    if fitted != number:
        message = _("Tiene demasiados decimales. Se admiten %(places)d; redondéelo en el archivo.")
        raise Refused(message % {"places": field.decimal_places})
    return fitted


def _check_integer(number: int, field: Any) -> None:
    if field.choices and number not in (codes := dict(field.choices)):
        raise Refused(_("Se admite: %(names)s, o en blanco.") % {"names": ", ".join(map(str, codes))})
    if number > _LARGEST_INTEGER:
        raise Refused(_("El número es demasiado grande para esta columna."))
