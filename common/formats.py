"""Numbers and dates as a Spanish office writes them: `1.234,56 €`, `22,5 %`, `31/12/2025`."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from common.exact import rounded

Exact = Fraction | Decimal | int | str

_SPANISH_MARKS = str.maketrans(",.", ".,")
_NO_BREAK_SPACE = "\u00a0"


def number(value: Exact, *, places: int = 4, min_places: int = 0) -> str:
    whole, _, decimals = f"{rounded(Fraction(value), places):,f}".partition(".")
    decimals = decimals.rstrip("0").ljust(min_places, "0")
    return (f"{whole}.{decimals}" if decimals else whole).translate(_SPANISH_MARKS)


def with_unit(text: str, unit: str) -> str:
    return f"{text}{_NO_BREAK_SPACE}{unit}"


def euros(value: Exact) -> str:
    return with_unit(number(value, places=2, min_places=2), "€")


def price(value: Exact) -> str:
    return with_unit(number(value, min_places=2), "€")


def percent(value: Exact) -> str:
    return with_unit(number(value), "%")


def kilos(value: Exact) -> str:
    return with_unit(number(value, places=2), "kg")


def hectares(value: Exact) -> str:
    return with_unit(number(value, min_places=2), "ha")


def day(value: date | str) -> str:
    return f"{date.fromisoformat(value) if isinstance(value, str) else value:%d/%m/%Y}"
