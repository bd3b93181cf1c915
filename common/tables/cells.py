"""What a cell holds, whichever kind of file it came from."""

import math
import re
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal

from common import formats
from common.translation import gettext as _

# A spreadsheet keeps 15 digits, and a subtraction leaves its noise beyond the tenth decimal.
SPREADSHEET_DIGITS = 15
SPREADSHEET_DECIMALS = 10

_FORMAT_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


@dataclass(frozen=True, slots=True)
class Percentage:
    """A number formatted as a percentage. `points` is 25 for a cell that shows 25 %."""

    points: Decimal


@dataclass(frozen=True, slots=True)
class Unreadable:
    """A cell with no usable value, such as `#DIV/0!`. It must never pass for a blank."""

    text: str


Cell = str | Decimal | bool | date | Percentage | Unreadable | None
Grid = list[list[Cell]]


def text_cell(text: str) -> str | None:
    """Texts that look the same must be the same, or one policy would load as two."""
    return unicodedata.normalize("NFC", text.replace("\u00a0", " ").strip("\ufeff\u200b").strip()) or None


def spreadsheet_cell(value: object, *, percent: bool = False) -> Cell:
    if isinstance(value, str):
        # PostgreSQL stores no NUL, not even to quote it in a problem.
        return Unreadable(value.replace("\0", "\ufffd")) if "\0" in value else text_cell(value)
    if isinstance(value, datetime) and value.time() == time.min:
        return value.date()
    if isinstance(value, bool | date):
        return value
    if isinstance(value, int | float) and math.isfinite(value * 100):
        return Percentage(_without_noise(value * 100)) if percent else _without_noise(value)
    return Unreadable(str(value))


def _without_noise(value: float) -> Decimal:
    digits = Decimal(f"{round(value, SPREADSHEET_DECIMALS) or 0:.{SPREADSHEET_DIGITS}g}")
    return Decimal(f"{digits:f}")


def is_percent_format(code: str) -> bool:
    """Whether an Excel format multiplies by 100: `0%` does, `0" %"` only adds the sign."""
    return "%" in _FORMAT_LITERALS.sub("", code)


def is_blank(cells: list[Cell]) -> bool:
    return all(cell is None for cell in cells)


def as_text(cell: Cell) -> str:
    """The cell as a Spanish spreadsheet shows it."""
    match cell:
        case str():
            return cell
        case None:
            return ""
        case bool():
            return _("Sí") if cell else _("No")
        case Decimal():
            return f"{cell:f}".replace(".", ",")
        case datetime():
            return f"{formats.day(cell)} {cell:%H:%M:%S}"
        case date():
            return formats.day(cell)
        case Percentage(points):
            return f"{as_text(points)} %"
        case Unreadable(text):
            return text
