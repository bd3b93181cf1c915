"""A form's fields as data, read from the fields themselves so that the phone's checks cannot drift."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

from django import forms
from django.core import validators

from claims.fieldwork.form_fields import percent_input
from claims.fieldwork.sections import BunchesField, Entry, Group
from common.admin.forms import DayField, not_in_the_future
from common.forms import NumberField, WholeNumberField
from common.parsing.dates import YEARS


def form_limits(groups: list[Group]) -> list[Entry]:
    return [
        {
            "when": group.when or None,
            "equals": list(group.equals),
            "fields": {name: _field(field) for name, field in group.inputs.items()},
        }
        for group in groups
    ]


def _field(field: forms.Field) -> Entry:
    return {
        **_kind(field),
        "required": field.error_messages["required"] if field.required else None,
        "limits": [limit for validator in field.validators for limit in _limits(validator)],
    }


def _kind(field: Any) -> Entry:
    messages = field.error_messages
    match field:
        case BunchesField():
            item, invalid = _field(percent_input("")), _refusal(field.clean, ";")
            return {"kind": "list", "item": item, "most": field.most, "invalid": invalid}
        case NumberField() | WholeNumberField():
            whole = isinstance(field, WholeNumberField)
            return {"kind": "number", "whole": whole, "invalid": messages["invalid"]}
        case DayField():
            days = {"first": date(YEARS[0], 1, 1), "last": date(YEARS[-1], 12, 31)}
            formats = list(field.input_formats or ())
            return {"kind": "day", "formats": formats, "invalid": messages["invalid"], **days}
        case forms.ChoiceField():
            codes = [code for code, _label in field.widget.choices]
            return {"kind": "choice", "choices": codes, "invalid": messages["invalid_choice"]}
        case forms.BooleanField():
            return {"kind": "flag"}
        case forms.CharField():
            return {"kind": "text"}
    raise NotImplementedError(f"The phone cannot read {field!r}: see fields.js.")


def _limits(validator: Any) -> Iterator[tuple[str, Any, str]]:
    """Each as its kind, its bound and its message."""
    limit: Any = getattr(validator, "limit_value", None)
    match validator:
        case validators.MinValueValidator():
            yield "least", limit, _refusal(validator, limit - 1)
        case validators.MaxValueValidator():
            yield "most", limit, _refusal(validator, limit + 1)
        case validators.MaxLengthValidator():
            message = _refusal(validator, "x" * (limit + 1))
            yield "length", limit, message.replace(str(limit + 1), "%(length)s")
        case validators.ProhibitNullCharactersValidator():
            yield "character", "\0", _refusal(validator, "\0")
        case validators.DecimalValidator(max_digits=digits, decimal_places=places):
            bounds = (
                ("digits", "max_digits", digits),
                ("decimals", "max_decimal_places", places),
                (
                    "wholeDigits",
                    "max_whole_digits",
                    digits - places if digits and places is not None else None,
                ),
            )
            for kind, code, most in bounds:
                if most is not None:
                    yield kind, most, validator.messages[code] % {"max": most}
        case _ if validator is not_in_the_future:
            yield "future", "", _refusal(validator, date.max)
        case _:
            raise NotImplementedError(f"The phone cannot check {validator!r}: see fields.js.")


def _refusal(check: Callable[[Any], object], wrong: Any) -> str:
    try:
        check(wrong)
    except forms.ValidationError as error:
        return error.messages[0]
    raise AssertionError(wrong)
