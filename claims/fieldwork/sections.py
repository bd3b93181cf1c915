"""One screenful of an acta: typed text in, the case format's nested data out."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import forms
from django.db import models
from django.utils.translation import gettext as _

from claims.fieldwork.form_fields import past_day_input, percent_input
from common import formats
from common.forms import NumberField, WholeNumberField
from common.json_values import to_json
from common.problems import Problem

Entry = dict[str, Any]
Inputs = dict[str, forms.Field]


@dataclass(frozen=True)
class Group:
    """Inputs shown together. A dot in a name nests its value."""

    title: str
    inputs: Inputs
    when: str = ""
    equals: Collection[str] = ()
    """The group counts only while the input named by `when` holds one of these."""
    folded: bool = False


class Section(forms.Form):
    def __init__(self, groups: list[Group], typed: Mapping[str, Any] | None = None) -> None:
        super().__init__(typed, auto_id=False, use_required_attribute=False)
        self.groups = [
            group
            for group in groups
            if group.inputs and (typed is None or not group.when or typed.get(group.when) in group.equals)
        ]
        self.fields = {name: field for group in self.groups for name, field in group.inputs.items()}

    def layout(self) -> list[tuple[Group, list[forms.BoundField]]]:
        return [(group, [self[name] for name in group.inputs]) for group in self.groups]

    def problems(self) -> list[Problem]:
        return [Problem(str(text), field=name) for name, texts in self.errors.items() for text in texts]

    def entry(self) -> Entry:
        entry: Entry = {}
        for name, value in self.cleaned_data.items():
            if value is not False and value not in (None, "", []):
                *parents, key = name.split(".")
                place = entry
                for parent in parents:
                    place = place.setdefault(parent, {})
                place[key] = _exact(value)
        return entry

    def as_typed(self, entry: Mapping[str, Any]) -> Entry:
        """The way back: an entry as its author would have typed it."""
        return {name: _typed(self.fields[name], value) for name, value in _flat(entry) if name in self.fields}


def _exact(value: Any) -> Any:
    if isinstance(value, list):
        return [_exact(item) for item in value]
    return str(value) if type(value) is int else to_json(value)


def _flat(entry: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in entry.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{name}.")
        elif value is not False and value not in (None, ""):
            yield f"{prefix}{name}", value


def _typed(field: forms.Field, value: Any) -> Any:
    match field:
        case BunchesField():
            return "; ".join(formats.number(str(loss), places=6) for loss in value)
        case forms.IntegerField():
            return formats.number(str(value), places=6)
        case forms.DateField():
            return formats.day(value)
    return value


class CounterField(WholeNumberField):
    is_counter = True

    def __init__(self, label: str, help_text: str = "") -> None:
        super().__init__(label=label, help_text=help_text, required=False, min_value=0, max_value=1_000_000)
        self.widget.attrs |= {"inputmode": "numeric", "placeholder": "0", "aria-label": label}


class BunchesField(forms.CharField):
    """Each bunch's loss, in a list that taps add to."""

    taps = range(0, 101, 5)
    most = 2000

    def clean(self, value: Any) -> list[Decimal]:
        losses = super().clean(value).replace(";", " ").split()
        if not 0 < len(losses) <= self.most:
            raise forms.ValidationError(_("Anote entre 1 y %(most)d racimos.") % {"most": self.most})
        loss_input = percent_input("")
        return [loss_input.clean(loss) for loss in losses]


def text_input(label: str, *, required: bool = False) -> forms.Field:
    return forms.CharField(
        label=label, required=required, max_length=2000, widget=forms.Textarea({"rows": 3})
    )


def amount_input(label: str, *, places: int = 2, **options: Any) -> forms.Field:
    options = {"required": False, "min_value": 0, **options}
    return NumberField(label=label, max_digits=10 + places, decimal_places=places, **options)


def needed(field: forms.Field) -> forms.Field:
    field.required = True
    return field


def model_inputs(model: type[models.Model], *names: str) -> Inputs:
    """Optional inputs with the labels and limits of a model's fields."""
    return {name: _model_input(model._meta.get_field(name)) for name in names}


def _model_input(field: Any) -> forms.Field:
    label = field.verbose_name[0].upper() + field.verbose_name[1:]
    if isinstance(field, models.BooleanField):
        return forms.BooleanField(label=label, required=False)
    if isinstance(field, models.DateField):
        return past_day_input(label)
    options = {
        "label": label,
        "required": False,
        "help_text": field.help_text,
        "validators": field.validators,
    }
    return NumberField(**options) if isinstance(field, models.DecimalField) else WholeNumberField(**options)


def under(prefix: str, inputs: Inputs) -> Inputs:
    return {f"{prefix}.{name}": field for name, field in inputs.items()}
