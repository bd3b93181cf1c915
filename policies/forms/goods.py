from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.admin.forms import when_repeated
from common.problems import Problem, Refused
from parcels.models import Province
from parcels.sigpac import SigpacReference
from policies.forms.inputs import DeclarationInputForm
from policies.forms.relevance import unused_fields
from policies.models import Installation, InsuredParcel
from policies.services.drafting import is_closed, next_number
from policies.situations import declaration_situation, parcel_situation
from tariffs.rulebook.eligibility import choice_problems, end_date_objections, parcel_problems, unknown_code
from tariffs.rulebook.vocabulary import Option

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
_NOT_DECLARED = {"ceiling_kg", "complementary_kg"}
_CORRECTABLE = {"declaration", "seen", "sigpac", "gibberellic"}


def read_reference(text: str) -> SigpacReference:
    try:
        return SigpacReference.parse(text)
    except Refused as refusal:
        raise forms.ValidationError(str(refusal)) from None


def forget_adjustment(form: forms.ModelForm[InsuredParcel]) -> None:
    """Kilos typed anew are no longer the result of an adjustment."""
    if "insured_kg" in form.changed_data:
        form.instance.requested_kg = None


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
        for name in unused_fields(self.book) | _NOT_DECLARED:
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
        forget_adjustment(self)
        if self.only_corrects:
            self._keep_place()
        elif self.reference:
            self._take_from_reference("province", Province.objects.get(code=self.reference.province))
            self._take_from_reference("municipality", self.reference.municipality)
        elif not self.cleaned_data.get("province") and not {"sigpac", "province"} & self.errors.keys():
            self.add_error("province", gettext("Indique la provincia o la referencia SIGPAC."))
        return super().clean()

    def _keep_place(self) -> None:
        """The place sets the premium and the cover, so a correction cannot move the parcel."""
        parcel, new = self.instance, self.reference
        if new and (
            new.province != parcel.province_id or parcel.municipality not in (None, new.municipality)
        ):
            self.add_error("sigpac", gettext("Debe ser de la misma provincia y municipio que se declararon."))

    def _take_from_reference(self, name: str, value: Province | int) -> None:
        if name in self.changed_data and self.cleaned_data.get(name) not in (None, value):
            message = gettext("La referencia SIGPAC indica «%(value)s». Corríjala, o deje esto en blanco.")
            self.add_error(name, message % {"value": value})
        elif name not in self.errors:
            self.cleaned_data[name] = value

    def check_record(self) -> None:
        if self.only_corrects:
            return
        self.refuse_if_closed()
        if self.declaration.is_draft:
            return
        if problems := list(self._unknown_codes()) or list(self._cover_problems()):
            raise Refused(problems)

    def _unknown_codes(self) -> Iterator[Problem]:
        yield from unknown_code(self.book, "crops", self.instance.crop, "crop")
        if self.instance.variety and self.book["varieties"].rows:
            yield from unknown_code(self.book, "varieties", self.instance.variety, "variety")

    def _cover_problems(self) -> Iterator[Problem]:
        complementary = bool(self.declaration.complementary_from)
        if self.instance.complementary_kg and not complementary:
            message = gettext("Indique antes en la póliza la fecha de efecto del complementario.")
            yield Problem(message, field="complementary_kg")
        declaration = declaration_situation(self.book, self.declaration)
        parcel = parcel_situation(declaration, self.instance)
        others = self.declaration.parcels.exclude(pk=self.instance.pk)
        situations = [*(parcel_situation(declaration, other) for other in others), parcel]
        for problem in choice_problems(situations, complementary=complementary):
            yield _as_crop_problem(problem)
        yield from parcel_problems(parcel)
        if "cover_until" in self.changed_data:
            yield from end_date_objections(parcel)


def _as_crop_problem(problem: Problem) -> Problem:
    """The declaration's choices are not on this form: what the user can change here is the crop."""
    subject = dict(Option.choices()).get(problem.field) or problem.value
    return Problem(f"{subject}: {problem.message}" if subject else problem.message, field="crop")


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
        self.refuse_if_closed()
        if self.declaration.is_draft:
            return
        if problems := list(unknown_code(self.book, "installations", self.instance.kind, "kind")):
            raise Refused(problems)
