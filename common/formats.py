"""Numbers and dates as a Spanish office writes them: `1.234,56 €`, `22,5 %`, `31/12/2025`."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from common.exact import rounded

Exact = Fraction | Decimal | int | str

_SPANISH_MARKS = str.maketrans(",.", ".,")
_NO_BREAK_SPACE = "\u00a0"


def _digits(value: Exact, places: int, min_places: int) -> Decimal:
    nearest = rounded(Fraction(value), places)
    needed = len(f"{nearest:f}".partition(".")[2].rstrip("0"))
    kept = max(needed, min_places)
    return nearest if kept == places else rounded(Fraction(nearest), kept)


def number(value: Exact, *, places: int = 4, min_places: int = 0) -> str:
    return f"{_digits(value, places, min_places):,f}".translate(_SPANISH_MARKS)


def with_unit(text: str, unit: str) -> str:
    return f"{text}{_NO_BREAK_SPACE}{unit}"


@dataclass(frozen=True, slots=True)
class Unit:
    symbol: str
    places: int
    min_places: int

    def rounded(self, value: Exact) -> Decimal:
        """With the decimals that `text` shows."""
        return _digits(value, self.places, self.min_places)

    def text(self, value: Exact) -> str:
        return with_unit(number(value, places=self.places, min_places=self.min_places), self.symbol)


EUROS = Unit("€", places=2, min_places=2)
PRICE = Unit("€", places=4, min_places=2)
PERCENT = Unit("%", places=4, min_places=0)
KILOS = Unit("kg", places=2, min_places=0)
HECTARES = Unit("ha", places=4, min_places=2)


def euros(value: Exact) -> str:
    return EUROS.text(value)


def price(value: Exact) -> str:
    return PRICE.text(value)


def percent(value: Exact) -> str:
    return PERCENT.text(value)


def kilos(value: Exact) -> str:
    return KILOS.text(value)


def hectares(value: Exact) -> str:
    return HECTARES.text(value)


def day(value: date | str) -> str:
    return f"{date.fromisoformat(value) if isinstance(value, str) else value:%d/%m/%Y}"
