"""Exact arithmetic: fractions while working, one rounding at the end."""

from decimal import MAX_PREC, Context, Decimal
from fractions import Fraction

ZERO = Fraction(0)
ONE = Fraction(1)
HUNDRED = Fraction(100)

_UNLIMITED = Context(prec=MAX_PREC)


def rounded(value: Fraction, places: int) -> Decimal:
    """Round half away from zero, in integers, so that no decimal context can interfere."""
    numerator, denominator = int(value.numerator), int(value.denominator)
    units = (2 * abs(numerator) * 10**places + denominator) // (2 * denominator)
    return Decimal(-units if numerator < 0 else units).scaleb(-places, _UNLIMITED)


def to_cents(amount: Fraction) -> Decimal:
    return rounded(amount, 2)


def exact_text(value: Fraction) -> str:
    """A text that `Fraction` reads back unchanged: `22.5` where decimals end, `100/3` where not."""
    numerator, denominator = value.numerator, value.denominator
    if denominator == 1:
        return str(numerator)
    places = denominator.bit_length()
    scale, remainder = divmod(10**places, denominator)
    if remainder:
        return str(value)
    digits = str(abs(numerator) * scale).zfill(places + 1)
    return f"{'-' * (numerator < 0)}{digits[:-places]}.{digits[-places:].rstrip('0')}"
