from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.admin.forms import when_repeated
from common.forms import refusals_as_errors
from common.problems import Refused
from parcels.forms import ComarcaRecordForm, check_picked_province, offer_comarcas
from parcels.sigpac import SigpacReference
from policies.forms.comarcas import ComarcaAnswers
from policies.forms.inputs import DeclarationInputForm
from policies.forms.relevance import unused_fields
from policies.models import Installation, InsuredParcel
from policies.services import edit_rules
from policies.services.comarca_corrections import comarca_author, own_comarca_notice
from policies.services.edit_rules import is_closed
from policies.services.numbers import next_number
from tariffs.rulebook.facts import NOT_INSURED

_PLACE = [
    *("declaration", "number", "sigpac", "province", "municipality", "comarca", "zone"),
    *("altitude_m", "area_ha"),
]
_CROP = [
    *("crop", "variety", "variety_group", "destination", "price_class", "training", "age_years", "trees"),
    *("hives", "has_pollinators", "irrigated", "bagged", "under_net", "gibberellic", "extra_early"),
]
_INSURED = ["insured_kg", "seedlings", "price", "complementary_kg", "previous_insured_kg", "ceiling_kg"]
_LIMITS = ["cover_until", "high_loss_type", "rain_cap_pct", "previous_module"]


def read_reference(text: str) -> SigpacReference:
    try:
        return SigpacReference.parse(text)
    except Refused as refusal:
        raise forms.ValidationError(str(refusal)) from None


class InsuredParcelForm(DeclarationInputForm, ComarcaRecordForm):
    editor_id: int | None = None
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
        self._offer_previous_module()
        self.comarcas = ComarcaAnswers(self.comarca_names)
        offer_comarcas(self, self.comarca_names)
        self.fields["comarca"].help_text = gettext("En blanco, la que ya se conozca del municipio.")
        self.fields["province"].required = False
        for name in ("province", "municipality"):
            self.fields[name].help_text = gettext("Se toma de la referencia SIGPAC, si la hay.")
        if reading or self.declaration.is_draft or is_closed(self.declaration):
            self._drop_unused()
        self.only_corrects = not reading and bool(self.instance.pk) and is_closed(self.declaration)
        if self.only_corrects:
            self._offer_comarca_correction()
            self.notice = gettext("La póliza está emitida: lo demás se cambia con una modificación.")
            kept = {"declaration", "seen", *edit_rules.correctable_fields(self.instance)}
            self.fields = {name: field for name, field in self.fields.items() if name in kept}

    def _offer_comarca_correction(self) -> None:
        field = self.fields["comarca"]
        field.disabled = self.editor_id is not None and comarca_author(self.instance) == self.editor_id
        caveat = gettext("Si con otra comarca cambiara la prima, el recibo no se recalcula.")
        field.help_text = own_comarca_notice() if field.disabled else caveat

    def _offer_previous_module(self) -> None:
        help_text = self.fields["previous_module"].help_text
        names = {code: f"{code} · {name}" for code, name in self.book.names("modules").items()}
        self.offer("previous_module", names | {NOT_INSURED: gettext("No estuvo asegurada")})
        self.fields["previous_module"].help_text = help_text
        if "previous_module" in unused_fields(self.book) and not self.instance.previous_module:
            del self.fields["previous_module"]

    def _drop_unused(self) -> None:
        """A field that holds something stays, so that it can be seen and cleared."""
        blank = InsuredParcel()
        for name in unused_fields(self.book) | edit_rules.NOT_DECLARED:
            if getattr(self.instance, name) == getattr(blank, name):
                self.fields.pop(name, None)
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
                province, municipality = self.cleaned_data["province"], self.cleaned_data["municipality"]
                self.comarcas.complete(self, province.pk, municipality)
        elif self.only_corrects and "comarca" not in self.errors:
            self.cleaned_data["comarca"] = self.cleaned_data["comarca"] or self.instance.comarca
            check_picked_province(self, self.instance.province_id)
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
