"""Written numbers, read exactly."""

import re
from decimal import Decimal
from typing import Literal

from common.problems import Refused
from common.translation import gettext as _

DecimalMark = Literal[",", "."]

MAX_WHOLE_DIGITS = 18
_MAX_DECIMALS = 30

_MINUS_SIGNS = str.maketrans("\u2212\u2013\u2010\u2011", "----")


def _notation(decimal_mark: str, thousands_mark: str) -> re.Pattern[str]:
    return re.compile(
        rf"""
        (?P<sign>[+-]?) [ ]? (?P<currency>€[ ]?)?
        (?=[{decimal_mark}]?[0-9])
        (?P<whole>
            [0-9]*
            | [1-9][0-9]{{0,2}} (?P<group>[ {thousands_mark}]) [0-9]{{3}} (?:(?P=group)[0-9]{{3}})*
        )
        (?: [{decimal_mark}] (?P<decimals>[0-9]+) )?
        (?(group) | (?: e (?P<exponent>[+-]?[0-9]{{1,3}}) )? )
        (?(currency) | (?: [ ]? (?:%|€|eur|euros?) )? )
        """,
        re.VERBOSE | re.IGNORECASE,
    )


_NOTATIONS = {",": _notation(",", "."), ".": _notation(".", ",")}


def number_or_none(text: str, decimal_mark: DecimalMark) -> Decimal | None:
    """What `text` means with that decimal mark, or None if it is not a number of a sensible size."""
    if text.isascii() and text.isdecimal() and len(text) <= MAX_WHOLE_DIGITS:
        return Decimal(text)
    match = _NOTATIONS[decimal_mark].fullmatch(" ".join(text.translate(_MINUS_SIGNS).split()))
    if not match:
        return None
    whole = match["whole"].replace(match["group"], "") if match["group"] else match["whole"]
    decimals, exponent = match["decimals"] or "", int(match["exponent"] or 0)
    value = Decimal(f"{match['sign']}{whole}.{decimals}e{exponent}")
    if value.adjusted() >= MAX_WHOLE_DIGITS or len(decimals) - exponent > _MAX_DECIMALS:
        return None
    return Decimal(f"{value if value else value.copy_abs():f}")


def parse_number(text: str, decimal_mark: DecimalMark = ",") -> Decimal:
    """Read a number whose decimal mark is known. A unit is dropped: `25 %` is 25."""
    value = number_or_none(text, decimal_mark)
    if value is not None:
        return value
    if decimal_mark == ",":
        raise Refused(_("Escriba un número con coma decimal, como 40000, 40.000 o 1.234,56."))
    raise Refused(_("Escriba un número con punto decimal, como 40000, 40,000 o 1,234.56."))


def parse_typed_number(text: str) -> Decimal:
    """Read one form field: Spanish notation, or a decimal point where it cannot mark thousands."""
    if "," not in text and number_or_none(text, ",") is None:
        value = number_or_none(text, ".")
        if value is not None:
            return value
    return parse_number(text)
