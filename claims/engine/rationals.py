"""The engine's numbers: GMP's rationals, as exact as the standard library's and several times as fast.

They mix with `int` and `fractions.Fraction`, but cannot be compared with a `Decimal`.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fractions import Fraction
else:
    from gmpy2 import mpq as Fraction

__all__ = ["HUNDRED", "ONE", "ZERO", "Fraction"]

ZERO = Fraction(0)
ONE = Fraction(1)
HUNDRED = Fraction(100)
