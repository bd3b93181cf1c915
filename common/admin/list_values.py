"""The cells of an admin list as plain values: numbers, dates and text with no markup."""

import html
import re
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.contrib.admin import ModelAdmin
from django.contrib.admin.utils import lookup_field
from django.db import models
from django.utils import timezone
from django.utils.safestring import SafeData

from common.tables.writer import Value

_BADGE = re.compile(r'<span class="badge[^>]*>[^<]*</span>')
_TAG = re.compile(r"<[^>]*>")
_FIGURE = re.compile(r"([-+−]?[0-9]{1,3}(?:\.[0-9]{3})*(?:,[0-9]+)?)(\u00a0(?:€|%|kg|ha)\S*)?")
_DAY = re.compile(r"([0-9]{2})/([0-9]{2})/([0-9]{4})")
_AS_DECIMAL = str.maketrans({".": None, ",": ".", "−": "-"})


def list_value(model_admin: "ModelAdmin[Any]", record: models.Model, name: Any) -> Value:
    try:
        field, _attribute, value = lookup_field(name, record, model_admin)
    except models.ObjectDoesNotExist:
        return None
    if choices := getattr(field, "flatchoices", None):
        value = dict(choices).get(value, value)
    if isinstance(value, datetime):
        return timezone.make_naive(value).replace(microsecond=0)
    if value is None or isinstance(value, int | Decimal | date):
        return value
    return str(value) if field or isinstance(value, models.Model) else _read_back(value)


def _read_back(shown: Any) -> Value:
    """Undo `common.formats`. Only a figure, or a number with its unit, is a number: `001` may be a policy."""
    if not isinstance(shown, SafeData):
        text = str(shown)
        return _typed(text, is_figure=False)
    markup = str(shown)
    is_figure = 'class="num"' in markup
    # A date or an amount is worth more to a spreadsheet than the badge beside it.
    bare = _typed(_text(_BADGE.sub("", markup)), is_figure=is_figure)
    return bare if isinstance(bare, date | Decimal) else _typed(_text(markup), is_figure=is_figure)


def _text(markup: str) -> str:
    return re.sub(r"[ \n]+", " ", html.unescape(_TAG.sub(" ", markup))).strip()


def _typed(text: str, *, is_figure: bool) -> Value:
    if (figure := _FIGURE.fullmatch(text)) and (is_figure or figure[2]):
        return Decimal(figure[1].translate(_AS_DECIMAL))
    if day := _DAY.fullmatch(text):
        with suppress(ValueError):
            return date(int(day[3]), int(day[2]), int(day[1]))
    return None if text in ("", "—") else text
