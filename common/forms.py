"""Form fields that read and show numbers the Spanish way: `40.000` is never 40."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from django import forms

from common import formats
from common.parsing.numbers import parse_typed_number
from common.problems import Refused


class _TypedNumber(forms.Field):
    widget = forms.TextInput

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and value.strip():
            try:
                value = f"{parse_typed_number(value).normalize():f}"
            except Refused as refusal:
                raise forms.ValidationError(str(refusal), code="invalid") from None
        return super().to_python(value)

    def prepare_value(self, value: Any) -> Any:
        return formats.number(value, places=6) if isinstance(value, Decimal) else value

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"inputmode": "decimal", "class": "number", "autocomplete": "off"}


class NumberField(_TypedNumber, forms.DecimalField):
    pass


class WholeNumberField(_TypedNumber, forms.IntegerField):
    pass


@contextmanager
def refusals_as_errors(form: forms.BaseForm) -> Iterator[None]:
    """Show a service's refusal on the form, beside its field where it names one."""
    try:
        yield
    except Refused as refusal:
        for problem in refusal.problems:
            if problem.field in form.fields:
                form.add_error(problem.field, problem.message)
            else:
                form.add_error(None, str(problem))
