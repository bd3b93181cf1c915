"""The kinds of value in a case, read exactly."""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Annotated, Any, TypeVar, dataclass_transform

from pydantic import PlainValidator, with_config

from claims.engine.rationals import Fraction
from common.translation import gettext as _

T = TypeVar("T")

_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,20})?([eE][-+]?[0-9]{1,2})?")
_LARGEST = 10**11


@dataclass_transform(kw_only_default=True, frozen_default=True, field_specifiers=(field,))
def record(kind: type[T]) -> type[T]:
    """A plain dataclass that pydantic can check. The engine reads one three times as fast as a model."""
    return with_config(extra="forbid")(dataclass(frozen=True, kw_only=True)(kind))


def _exact(text: str) -> Fraction:
    if _NUMBER.fullmatch(text):
        return Fraction(text)
    raise ValueError(_("se espera un número, con punto decimal"))


def _between(low: int, high: int, *, above_low: bool = False, whole: bool = False) -> PlainValidator:
    def read(value: Any) -> Fraction | int:
        return read_text(str(value).strip() if isinstance(value, (str, int, Decimal)) else "")

    # A season repeats the same codes, prices and percentages.
    @lru_cache(maxsize=4096)
    def read_text(text: str) -> Fraction | int:
        number = _exact(text)
        if whole and number.denominator != 1:
            raise ValueError(_("se espera un número entero"))
        if above_low and number <= low:
            raise ValueError(_("debe ser mayor que %(low)d") % {"low": low})
        if number < low:
            raise ValueError(_("no puede ser menor que %(low)d") % {"low": low})
        if number > high:
            raise ValueError(_("no puede ser mayor que %(high)d") % {"high": high})
        return int(number) if whole else number

    return PlainValidator(read)


def _day(value: Any) -> date:
    try:
        day = value if type(value) is date else date.fromisoformat(value)
    except (TypeError, ValueError):
        raise ValueError(_("se espera una fecha válida, como 2025-07-31")) from None
    if not 1900 <= day.year < 2200:
        raise ValueError(_("el año debe estar entre 1900 y 2199"))
    return day


def _name(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or value == "":
        raise ValueError(_("se espera un texto"))
    return str(value)


Amount = Annotated[Fraction, _between(0, _LARGEST)]
Positive = Annotated[Fraction, _between(0, _LARGEST, above_low=True)]
Percent = Annotated[Fraction, _between(0, 100)]
SignedPercent = Annotated[Fraction, _between(-100, 100)]
Share = Annotated[Fraction, _between(0, 1)]
Count = Annotated[int, _between(0, 10**9, whole=True)]
Serial = Annotated[int, _between(1, 999, whole=True)]
ProvinceCode = Annotated[int, _between(1, 52, whole=True)]
LossType = Annotated[int, _between(1, 3, whole=True)]
Day = Annotated[date, PlainValidator(_day)]
Name = Annotated[str, PlainValidator(_name)]
