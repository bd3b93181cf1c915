"""What a list's column gives: the markup for the page, with the plain value that an export takes."""

from datetime import date
from typing import Self

from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString

from common import formats
from common.tables.writer import Value


class ListCell(SafeString):
    value: Value

    def __new__(cls, shown: str, value: Value = None) -> Self:
        cell = super().__new__(cls, conditional_escape(shown))
        cell.value = value
        return cell


BLANK = ListCell("—")


def figure(text: str, value: Value = None) -> ListCell:
    """Right-aligned. Without a value, it is exported as its text."""
    if value is None:
        value = text.value if isinstance(text, ListCell) else str(text)
    return ListCell(format_html('<span class="num">{}</span>', text), value)


def quantity(value: formats.Exact | None, unit: formats.Unit, *, unknown: str = BLANK) -> ListCell:
    return figure(unknown) if value is None else figure(unit.text(value), unit.rounded(value))


def dated(day: date, mark: str = "") -> ListCell:
    """The day is worth more to a spreadsheet than the badge beside it."""
    return ListCell(format_html("{} {}", formats.day(day), mark) if mark else formats.day(day), day)
