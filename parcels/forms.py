"""Picking a comarca by its name.

An option's value is `province:comarca`, because a number alone names another comarca in each province.
A bare number is accepted too.
"""

import re
from typing import Any

from django import forms
from django.forms.utils import flatatt
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from common.admin.forms import BLANK, RecordForm
from common.forms import WholeNumberField
from common.problems import Refused
from parcels.comarcas import ComarcaNames
from parcels.sigpac import SigpacReference

_PICKED = re.compile(r"(?:([0-9]{1,2}):)?([0-9]{1,2})")


def typed_place(sigpac: Any, province: Any, municipality: Any = None) -> tuple[int | None, int | None]:
    """The province and municipality that a form's inputs give so far, however faulty they are."""
    try:
        reference = SigpacReference.parse(sigpac or "")
    except Refused:
        return _code(province), _code(municipality)
    return reference.province, reference.municipality


def _code(value: Any) -> int | None:
    return int(value) if re.fullmatch(r"[0-9]{1,3}", str(value)) else None


class ComarcaSelect(forms.Widget):
    """Written without templates: Django's would take seconds over a grid of these."""

    class Media:
        js = [forms.Script("pedrisco/comarcas.js", defer=True)]

    def __init__(self, names: ComarcaNames, province: int | None, stored: int | None) -> None:
        super().__init__()
        self.names, self.province, self.stored = names, province, stored

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        picked = _PICKED.fullmatch(str(value))
        province, number = (_code(picked[1]) or self.province, int(picked[2])) if picked else (None, None)
        if self.province:
            options = self._options(self.province, number if province == self.province else None)
        else:
            groups = (
                (title, self._options(code, number if code == province else None))
                for code, title in self.names.provinces.items()
            )
            options = format_html_join("", '<optgroup label="{}">{}</optgroup>', groups)
        attrs = self.build_attrs(self.attrs, attrs) | {
            "name": name,
            "data-comarcas": reverse("admin:policies_insuredparcel_comarcas"),
            "data-province": self.province or "",
        }
        return format_html(
            '<select{}><option value="{}">{}</option>{}</select>', flatatt(attrs), *BLANK, options
        )

    def _options(self, province: int, chosen: int | None) -> SafeString:
        # A number that has no name stays on offer, so that saving never drops it unseen.
        kept = {number: self.names.name(province, number) for number in (self.stored, chosen) if number}
        labels = self.names.labels(province)
        labels |= {number: label for number, label in kept.items() if number not in labels}
        return format_html_join(
            "",
            '<option value="{}:{}"{}>{}</option>',
            ((province, number, " selected" * (number == chosen), label) for number, label in labels.items()),
        )


class ComarcaField(WholeNumberField):
    def to_python(self, value: Any) -> Any:
        picked = _PICKED.fullmatch(str(value))
        return super().to_python(picked[2] if picked else value)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {}


def offer_comarcas(form: Any, names: ComarcaNames, *, required: bool = False) -> None:
    """Make a select of the form's `comarca`, within the province that its other fields or its record give."""
    typed = [form[name].value() if name in form.fields else None for name in ("sigpac", "province")]
    had = form.initial.get("province") or getattr(getattr(form, "instance", None), "province_id", None)
    province = typed_place(*typed)[0] or had
    widget = ComarcaSelect(names, province, form.initial.get("comarca") if had and province == had else None)
    form.fields["comarca"] = ComarcaField(
        label=_("Comarca"), widget=widget, required=required, min_value=1, max_value=99
    )


def check_picked_province(form: Any, province: int | None) -> None:
    picked = _PICKED.fullmatch(str(form["comarca"].data))
    if province and picked and picked[1] and int(picked[1]) != province:
        form.add_error("comarca", _("Esa comarca es de otra provincia. Elija una de esta."))


class ComarcaRecordForm(RecordForm):
    """For a record with a province and a comarca, which it shows by name."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.comarca_names = ComarcaNames()

    def in_words(self, name: str, value: Any) -> str:
        if name == "comarca":
            return self.past_words(self.instance, name, value)
        return super().in_words(name, value)

    def past_words(self, version: Any, name: str, value: Any) -> str:
        if name == "comarca" and value:
            return self.comarca_names.name(version.province_id, value)
        return super().in_words(name, value)


class MunicipalityForm(ComarcaRecordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offer_comarcas(self, self.comarca_names)
        self.fields["comarca"].help_text = _("Es la que se propondrá para sus parcelas.")

    def clean(self) -> dict[str, Any] | None:
        if province := self.cleaned_data.get("province"):
            check_picked_province(self, province.pk)
        return super().clean()
