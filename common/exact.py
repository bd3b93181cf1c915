"""Exact arithmetic: fractions while working, one rounding at the end."""

from decimal import MAX_PREC, Context, Decimal
from fractions import Fraction
from functools import lru_cache

ZERO = Fraction(0)
ONE = Fraction(1)
HUNDRED = Fraction(100)

_UNLIMITED = Context(prec=MAX_PREC)


def rounded(value: Fraction, places: int) -> Decimal:
    """Round half away from zero, in integers, so that no decimal context can interfere."""
    halves = int(value * (2 * 10**places))
    units = (halves + 1) // 2 if halves >= 0 else -((1 - halves) // 2)
    return Decimal(units).scaleb(-places, _UNLIMITED)


def to_cents(amount: Fraction) -> Decimal:
    return rounded(amount, 2)


def exact_text(value: Fraction) -> str:
    """A text that `Fraction` reads back unchanged: `22.5` where decimals end, `100/3` where not."""
    return str(value) if value.denominator == 1 else _with_decimals(str(value))


# A season repeats its prices and percentages.
@lru_cache(maxsize=4096)
def _with_decimals(ratio: str) -> str:
    numerator, denominator = map(int, ratio.split("/"))
    places = denominator.bit_length()
    scale, remainder = divmod(10**places, denominator)
    if remainder:
        return ratio
    digits = str(abs(numerator) * scale).zfill(places + 1)
    return f"{'-' * (numerator < 0)}{digits[:-places]}.{digits[-places:].rstrip('0')}"
