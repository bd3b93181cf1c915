from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.admin.forms import when_repeated
from common.forms import refusals_as_errors
from common.problems import Refused
from parcels.sigpac import SigpacReference
from policies.forms.inputs import DeclarationInputForm
from policies.forms.relevance import unused_fields
from policies.models import Installation, InsuredParcel
from policies.services import edit_rules
from policies.services.edit_rules import is_closed
from policies.services.numbers import next_number

_PLACE = [
    *("declaration", "number", "sigpac", "province", "municipality", "comarca", "zone"),
    *("altitude_m", "area_ha"),
]
_CROP = [
    *("crop", "variety", "variety_group", "destination", "price_class", "training", "age_years", "trees"),
    *("hives", "has_pollinators", "irrigated", "bagged", "under_net", "gibberellic", "extra_early"),
]
_INSURED = ["insured_kg", "seedlings", "price", "complementary_kg", "previous_insured_kg", "ceiling_kg"]
_LIMITS = ["cover_until", "high_loss_type", "rain_cap_pct"]
_CORRECTABLE = {"declaration", "seen", *edit_rules.CORRECTABLE}


def read_reference(text: str) -> SigpacReference:
    try:
        return SigpacReference.parse(text)
    except Refused as refusal:
        raise forms.ValidationError(str(refusal)) from None


class InsuredParcelForm(DeclarationInputForm):
    layout = [
        (_("Situación"), _PLACE),
        (_("Cultivo"), _CROP),
        (_("Producción asegurada"), _INSURED),
        (_("Condiciones particulares"), _LIMITS),
    ]

    class Meta:
        model = InsuredParcel
        fields = [*_PLACE, *_CROP, *_INSURED, *_LIMITS]
        error_messages = when_repeated(_("Ya existe una parcela con este número en la póliza."))

    def __init__(self, *args: Any, reading: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.reference: SigpacReference | None = None
        if not self.instance.pk:
            self.initial.setdefault("number", next_number(self.instance))
        self.offer("crop", self.book.names("crops"))
        if varieties := self.book.names("varieties"):
            self.offer("variety", varieties)
        self.fields["province"].required = False
        for name in ("province", "municipality"):
            self.fields[name].help_text = gettext("Se toma de la referencia SIGPAC, si la hay.")
        if reading or self.declaration.is_draft or is_closed(self.declaration):
            self._drop_unused()
        self.only_corrects = not reading and bool(self.instance.pk) and is_closed(self.declaration)
        if self.only_corrects:
            self.notice = gettext("La póliza está emitida: lo demás se cambia con una modificación.")
            self.fields = {name: field for name, field in self.fields.items() if name in _CORRECTABLE}

    def _drop_unused(self) -> None:
        """A field that holds something stays, so that it can be seen and cleared."""
        blank = InsuredParcel()
        for name in unused_fields(self.book) | edit_rules.NOT_DECLARED:
            if getattr(self.instance, name) == getattr(blank, name):
                del self.fields[name]
        if "ceiling_kg" in self.fields:
            self.fields["ceiling_kg"].disabled = True

    def clean_sigpac(self) -> str:
        if not self.cleaned_data["sigpac"]:
            return ""
        self.reference = read_reference(self.cleaned_data["sigpac"])
        return str(self.reference)

    def clean(self) -> dict[str, Any] | None:
        if not self.only_corrects and not {"sigpac", "province", "municipality"} & self.errors.keys():
            with refusals_as_errors(self):
                self.cleaned_data |= edit_rules.place_of(self.reference, self.cleaned_data, self.changed_data)
        return super().clean()

    def check_record(self) -> None:
        edit_rules.check_edit(self.instance, self.declaration)


class InstallationForm(DeclarationInputForm):
    class Meta:
        model = Installation
        fields = ["parcel", "number", "kind", "units", "capital", "age_years", "certified", "certified_on"]
        error_messages = when_repeated(_("Ya existe una instalación con este número en la parcela."))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            self.initial.setdefault("number", next_number(self.instance))
        self.offer("kind", self.book.names("installations"))
        if not self.book["installations"].rows:
            self.fields["kind"].help_text = gettext("El plan de esta póliza no asegura instalaciones.")

    def check_record(self) -> None:
        edit_rules.check_edit(self.instance, self.declaration)
