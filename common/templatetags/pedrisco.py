"""Filters for figures and states. An unknown figure shows as a dash, never as zero."""

from collections.abc import Callable
from typing import Any

from django import template
from django.forms import BoundField
from django.utils.html import format_html
from django.utils.safestring import SafeString

from common import formats
from common.list_cells import ListCell
from common.stored_words import translate_stored

register = template.Library()
register.filter("translate_stored", translate_stored)


def _or_dash(formatter: Callable[[Any], str]) -> Callable[[Any], str]:
    return lambda value: "—" if value in (None, "") else formatter(value)


for _formatter in (
    formats.number,
    formats.euros,
    formats.price,
    formats.percent,
    formats.kilos,
    formats.hectares,
    formats.day,
):
    register.filter(_formatter.__name__, _or_dash(_formatter))


@register.filter
def unsigned(amount: Any) -> Any:
    return abs(amount)


@register.simple_tag
def badge(code: str, label: str) -> ListCell:
    return ListCell(format_html('<span class="badge badge-{}">{}</span>', code, label), str(label))


@register.filter
def state_badge(record: Any) -> ListCell:
    return badge(record.state, record.get_state_display())


@register.filter
def self_labelled(field: BoundField) -> SafeString:
    """An input in a grid, where the column's heading is its only visible label."""
    return field.as_widget(attrs={"aria-label": str(field.label)})
