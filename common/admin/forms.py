"""A record's form: laid out in sections, with ordinary fields in place of JSON, and readable as words."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.db.models import Model
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from common import formats
from common.admin.base import VersionedForm
from common.forms import refusals_as_errors
from common.json_values import to_json
from common.parsing.dates import YEARS

BLANK = ("", "—")


class DayInput(forms.DateInput):
    """Plain text, because a browser set to English would show its own date input month first."""

    def __init__(self) -> None:
        super().__init__({"placeholder": _("dd/mm/aaaa"), "class": "day"}, format="%d/%m/%Y")


class DayField(forms.DateField):
    widget = DayInput
    default_error_messages = {"invalid": gettext_lazy("Escriba una fecha válida, como 31/07/2025.")}

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and value.year not in YEARS:
            raise forms.ValidationError(_("Revise el año: se escribe con cuatro cifras, como 2025."))


def not_in_the_future(day: date) -> None:
    if day > timezone.localdate():
        raise forms.ValidationError(_("No puede ser una fecha futura."))


class Shown(forms.Widget):
    """Words in the place of an input."""

    def __init__(self, words: str) -> None:
        super().__init__()
        self.words = words

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        return format_html('<output id="{}">{}</output>', attrs["id"], self.words)


class RecordForm(VersionedForm):
    layout: Sequence[tuple[StrOrPromise, Sequence[str]]] = ()
    """Sections, as (title, names of the model's fields). With none, one section holds every field."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.parts: dict[str, dict[str, str]] = {}
        """For each spread JSON field, the name of the form field of each of its keys."""

    def full_clean(self) -> None:
        super().full_clean()
        if self.is_bound and not self.errors:
            with refusals_as_errors(self):
                self.check_record()

    def check_record(self) -> None:
        """Judge the filled, still unsaved instance as a whole. It may raise `Refused`."""

    def sections(self) -> list[tuple[StrOrPromise, list[forms.BoundField]]]:
        if not self.layout:
            return [("", self.visible_fields())]
        sections = [
            (title, [self[field] for name in names for field in self._fields_of(name)])
            for title, names in self.layout
        ]
        return [(title, fields) for title, fields in sections if fields]

    def _fields_of(self, name: str) -> list[str]:
        if name in self.parts:
            return list(self.parts[name].values())
        return [name] if name in self.fields else []

    def offer(self, name: str, names: Mapping[str, str]) -> None:
        """Make a select of a field that holds a code."""
        text = self.fields[name]
        self.fields[name] = select(text.label, names, self.initial.get(name), required=text.required)

    def spread(self, name: str, fields: Mapping[str, forms.Field]) -> None:
        """Edit a JSON field through an ordinary field for each of its keys."""
        self.parts[name] = {key: f"{name}_{key}" for key in fields}
        stored = getattr(self.instance, name) or {}
        for key, field in fields.items():
            self.fields[self.parts[name][key]] = field
            self.initial[self.parts[name][key]] = from_json(field, stored.get(key))

    def gathered(self, name: str) -> dict[str, Any]:
        """What was entered in a spread field, with numbers and dates as exact text."""
        entered = {key: self.cleaned_data.get(field) for key, field in self.parts[name].items()}
        return {key: to_json(value) for key, value in entered.items() if not _is_blank(value)}

    def facts(self) -> list[tuple[StrOrPromise, list[tuple[StrOrPromise, str]]]]:
        """The stored record's sections as (label, words), without what is blank."""
        sections = [
            (title, [(field.label, words) for field in fields if (words := self._stored_words(field.name))])
            for title, fields in self.sections()
        ]
        return [(title, facts) for title, facts in sections if facts]

    def _stored_words(self, name: str) -> str:
        value = getattr(self.instance, name, self.initial.get(name))
        return "" if _is_blank(value) else self.in_words(name, value)

    def in_words(self, name: str, value: Any) -> str:
        """A value of one of the record's fields, as people read it."""
        if name in self.parts and value:
            return "; ".join(self._part_in_words(name, key, part) for key, part in value.items())
        field = self.fields.get(name)
        if isinstance(field, forms.ChoiceField) and not isinstance(field, forms.ModelChoiceField):
            return str(dict(field.widget.choices).get(value, value) or "—")
        return _plain_words(value)

    def past_words(self, version: Any, name: str, value: Any) -> str:
        """The same for a version in the record's history, whose other fields may bear on it."""
        return self.in_words(name, value)

    def _part_in_words(self, name: str, key: str, value: Any) -> str:
        if not (part := self.parts[name].get(key)):
            return f"{key}: {value}"
        field = self.fields[part]
        return f"{field.label}: {self.in_words(part, from_json(field, value))}"


def when_repeated(message: StrOrPromise) -> dict[str, dict[str, StrOrPromise]]:
    """A form's `Meta.error_messages`, in place of Django's stilted words for a repeated record."""
    return {NON_FIELD_ERRORS: {"unique_together": message}}


def select(
    label: StrOrPromise | None, names: Mapping[str, str], stored: str | None = None, **options: Any
) -> forms.ChoiceField:
    """A stored code stays on offer even if it has lost its name, so that saving never drops it unseen."""
    kept = [(stored, stored)] if stored and stored not in names else []
    return forms.ChoiceField(label=label, choices=[BLANK, *names.items(), *kept], **options)


def _is_blank(value: Any) -> bool:
    return value is False or value in (None, "", {})


def _plain_words(value: Any) -> str:
    match value:
        case bool():
            return _("Sí") if value else _("No")
        case Decimal():
            return formats.number(value, places=6, min_places=2 if value % 1 else 0)
        case date():
            return formats.day(value)
        case Model() if hasattr(value, "get_absolute_url"):
            return format_html('<a href="{}">{}</a>', value.get_absolute_url(), value)
    return "—" if _is_blank(value) else str(value)


def from_json(field: forms.Field, value: Any) -> Any:
    if value is not None and isinstance(field, forms.DecimalField):
        return Decimal(str(value))
    if value is not None and isinstance(field, forms.DateField):
        return date.fromisoformat(value)
    return value
