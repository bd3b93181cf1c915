"""Model fields for exact quantities."""

from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django_stubs_ext import StrOrPromise as Label


class CentsField(models.Field[Decimal, Decimal]):
    """Euros kept as whole cents, because SQLite would sum a decimal column as floats."""

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def from_db_value(self, value: int | Decimal | None, *_context: Any) -> Decimal | None:
        return None if value is None else Decimal(value).scaleb(-2)

    def to_python(self, value: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_prep_value(self, value: Decimal | int | str | None) -> int | None:
        if value is None:
            return None
        cents = Decimal(value).scaleb(2)
        if cents != cents.to_integral_value():
            raise ValueError(f"{value} is not a whole number of cents")
        return int(cents)


def _exact(label: Label, digits: int, places: int, positive: bool, **options: Any) -> Any:
    # At most 15 digits, which SQLite gives back exactly.
    least = Decimal(1).scaleb(-places) if positive else 0
    validators = [MinValueValidator(least), *options.pop("validators", ())]
    if options.pop("optional", False):
        options |= {"null": True, "blank": True}
    return models.DecimalField(
        label, max_digits=digits, decimal_places=places, validators=validators, **options
    )


def euros_field(label: Label, *, positive: bool = False, **options: Any) -> Any:
    return _exact(label, 12, 2, positive, **options)


def price_field(label: Label, **options: Any) -> Any:
    return _exact(label, 10, 6, True, **options)


def kilos_field(label: Label, *, positive: bool = False, **options: Any) -> Any:
    return _exact(label, 12, 2, positive, **options)


def hectares_field(label: Label, *, positive: bool = True, **options: Any) -> Any:
    return _exact(label, 10, 4, positive, **options)


def percent_field(label: Label, **options: Any) -> Any:
    return _exact(label, 9, 6, False, validators=[MaxValueValidator(100)], **options)
