"""What an Excel number format makes of a number: a date, a percentage or a code."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from common.tables.cells import (
    FORMAT_LITERALS,
    Cell,
    SheetNumber,
    Unreadable,
    as_text,
    is_percent_format,
    marked_cell,
    spreadsheet_cell,
)

_TOKENS = re.compile(f"{FORMAT_LITERALS.pattern}|.")
_SECONDS_A_DAY = 86_400
# Excel shows a number of twelve digits or more in scientific notation, and a CSV file then keeps six.
_SHORTEST_SCIENTIFIC, _DIGITS_KEPT = 12, 6


def number_cell(value: float, code: str, epoch: date, *, is_computed: bool = False) -> Cell:
    # A formula that was never calculated holds 0, whatever its format.
    if _is_date_format(code) and (value or not is_computed):
        return _moment(value, epoch)
    cell = spreadsheet_cell(value, percent=is_percent_format(code))
    if code == "General" and not is_computed:
        return cell
    return marked_cell(
        cell, shown=_shown(cell, code) if isinstance(cell, Decimal) else "", is_computed=is_computed
    )


def format_showing(number: SheetNumber) -> str:
    """A format under which the number is read again as it was shown."""
    if number.shown.endswith("%"):
        return 'General" %"'
    digits, tokens = str(int(number)), []
    for letter in reversed(number.shown):
        is_placeholder = letter == (digits[-1:] or "0")
        tokens.append("0" if is_placeholder else f"\\{letter}")
        digits = digits[:-1] if is_placeholder else digits
    return "0.00E+00" if digits else "".join(reversed(tokens))


@lru_cache(256)
def _is_date_format(code: str) -> bool:
    bare = FORMAT_LITERALS.sub("", code).lower()
    return bool(re.search("[dmyhs]", bare)) and not re.search(
        "[#0]|general|standard", re.sub(r"s\.0+", "s", bare)
    )


def _moment(serial: float, epoch: date) -> Cell:
    try:
        moment = datetime.combine(epoch, time.min) + timedelta(seconds=round(serial * _SECONDS_A_DAY))
    except (OverflowError, ValueError):
        return Unreadable(str(serial))
    return spreadsheet_cell(moment) if serial >= 1 else Unreadable(str(moment.time()))


def _shown(number: Decimal, code: str) -> str:
    """Nothing where the format only rounds the number or groups its thousands."""
    if "%" in code:
        return f"{as_text(number)} %"
    if number < 0 or number != int(number):
        return ""
    digits = plain = str(int(number))
    if "E+" in FORMAT_LITERALS.sub("", code):
        is_rounded = len(digits) >= _SHORTEST_SCIENTIFIC and len(digits.rstrip("0")) <= _DIGITS_KEPT
        return f"{number.normalize():E}".replace(".", ",") if is_rounded else ""
    tokens, pieces = _code_tokens(code), []
    left = sum(token in ("0", "#") for token in tokens)
    for token in reversed(tokens):
        if token in ("0", "#"):
            left -= 1
            taken, digits = (digits[-1:], digits[:-1]) if left else (digits, "")
            pieces.append(taken or token.strip("#"))
        else:
            pieces.append(token[1:] if token[0] == "\\" else token.strip('"'))
    shown = "".join(reversed(pieces)).strip()
    return "" if digits or shown == plain else shown


@lru_cache(256)
def _code_tokens(code: str) -> tuple[str, ...]:
    """The digits and literals that show a positive whole number, unless the format is for a quantity."""
    tokens = [token for token in _TOKENS.findall(code) if token[0] not in "[_*"]
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    return () if {".", ",", "?", "@"}.intersection(tokens) else tuple(tokens)
