"""What a cell holds, whichever kind of file it came from."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from typing import TypeVar

from common import formats
from common.translation import gettext as _

# A spreadsheet keeps 15 digits, and a subtraction leaves its noise beyond the tenth decimal.
SPREADSHEET_DIGITS = 15
SPREADSHEET_DECIMALS = 10

FORMAT_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')

_ERROR_TEXT = re.compile(
    r"#(?:N/[AD]|[¡¿]?(?:DIV/0|REF|VALUE|VALOR|NAME|NOMBRE|NOM|NUM|NÚM|NULL|NULO|NUL|SPILL|DESBORDAMIENTO|CALC"
    r"|ERROR)[!?]|##+)|Err:5[0-9]{2}"
)
# The byte that each character stood for, where UTF-8 was taken for Windows-1252 or Latin-1.
_BYTES = {
    bytes([code]).decode(name, "ignore") or chr(code): code
    for code in range(0x80, 0xC0)
    for name in ("cp1252", "latin-1")
}
_MOJIBAKE = re.compile(f"(?:[ÂÃ]|â[€‚\x80\x82])[{''.join(_BYTES)}]")
_REMEMBERED_CELLS = 100_000
_LONGEST_QUOTE = 80


class SheetNumber(Decimal):
    """A number that a formula gave, or whose format shows it as something else, such as `000123`."""

    __slots__ = ("is_computed", "shown")
    is_computed: bool
    shown: str

    @classmethod
    def of(cls, number: Decimal, *, shown: str = "", is_computed: bool = False) -> Decimal:
        if not shown and not is_computed:
            return number
        marked = cls(number)
        marked.shown, marked.is_computed = shown, is_computed
        return marked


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
Source = TypeVar("Source")

UNCALCULATED = Unreadable("=…")
"""A formula that was saved without its result."""


class SharedCells(dict[Source, Cell]):
    """Makes each cell once. Most repeat an earlier one, and a large file fits only if they are one object."""

    def __init__(self, make: Callable[[Source], Cell]) -> None:
        self._make = make

    def __missing__(self, source: Source) -> Cell:
        if len(self) >= _REMEMBERED_CELLS:
            self.clear()
        cell = self[source] = self._make(source)
        return cell


def text_cell(text: str) -> str | None:
    """Texts that look the same must be the same, or one policy would load as two."""
    if text.isascii():
        return text.strip() or None
    text = _MOJIBAKE.sub(_repaired, text)
    return unicodedata.normalize("NFC", text.replace("\u00a0", " ").strip("\ufeff\u200b").strip()) or None


def _repaired(garbled: re.Match[str]) -> str:
    return bytes(_BYTES.get(letter, ord(letter)) for letter in garbled[0]).decode()


def written_cell(text: str) -> Cell:
    """A text, unless it is what a spreadsheet shows for an error."""
    if "\0" in text:
        # PostgreSQL stores no NUL, not even to quote it in a problem.
        return Unreadable(text.replace("\0", "\ufffd"))
    cell = text_cell(text)
    return Unreadable(cell) if cell and cell[0] in "#E" and _ERROR_TEXT.fullmatch(cell) else cell


def spreadsheet_cell(value: object, *, percent: bool = False) -> Cell:
    if isinstance(value, str):
        return written_cell(value)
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
    return "%" in FORMAT_LITERALS.sub("", code)


def is_blank(cells: list[Cell]) -> bool:
    return not any(cells) and all(cell is None for cell in cells)


def cell_at(cells: list[Cell], place: int) -> Cell:
    return cells[place] if place < len(cells) else None


def marked_cell(cell: Cell, *, shown: str = "", is_computed: bool = False) -> Cell:
    if isinstance(cell, Percentage):
        return Percentage(SheetNumber.of(cell.points, is_computed=is_computed))
    return SheetNumber.of(cell, shown=shown, is_computed=is_computed) if isinstance(cell, Decimal) else cell


def formula_result(cell: Cell) -> Decimal | None:
    number = cell.points if isinstance(cell, Percentage) else cell
    return number if isinstance(number, SheetNumber) and number.is_computed else None


def quoted(cell: Cell) -> str:
    """The cell, fit to appear in a problem."""
    text = as_text(cell)
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else "\ufffd" for letter in text)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"


def as_text(cell: Cell) -> str:
    """The cell as a Spanish spreadsheet shows it."""
    match cell:
        case str():
            return cell
        case None:
            return ""
        case bool():
            return _("Sí") if cell else _("No")
        case SheetNumber() if cell.shown:
            return cell.shown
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
