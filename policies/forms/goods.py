from collections.abc import Iterator
from typing import Any

from django import forms
from django.db.models import Max, QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.admin.forms import when_repeated
from common.problems import Problem, Refused
from parcels.models import Province
from parcels.sigpac import SigpacReference
from policies.forms.inputs import DeclarationInputForm
from policies.models import Installation, InsuredParcel
from policies.situations import declaration_situation, parcel_situation
from tariffs.rulebook.eligibility import choice_problems, end_date_objections, parcel_problems, unknown_code
from tariffs.rulebook.vocabulary import Option

_PLACE = ["declaration", "number", "sigpac", "province", "municipality", "comarca", "zone", "area_ha"]
_CROP = [
    *("crop", "variety", "variety_group", "destination", "training"),
    *("irrigated", "bagged", "under_net", "gibberellic", "extra_early"),
]
_INSURED = ["insured_kg", "seedlings", "price", "complementary_kg", "previous_insured_kg", "ceiling_kg"]
_LIMITS = ["cover_until", "high_loss_type", "rain_cap_pct"]


def _next_number(siblings: QuerySet[Any]) -> int:
    return (siblings.aggregate(last=Max("number"))["last"] or 0) + 1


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

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.reference: SigpacReference | None = None
        if not self.instance.pk:
            self.initial.setdefault("number", _next_number(self.parent.parcels))
        self.offer("crop", self.book.names("crops"))
        if varieties := self.book.names("varieties"):
            self.offer("variety", varieties)
        self.fields["province"].required = False
        for name in ("province", "municipality"):
            self.fields[name].help_text = gettext("Se toma de la referencia SIGPAC, si la hay.")

    def clean_sigpac(self) -> str:
        if not self.cleaned_data["sigpac"]:
            return ""
        try:
            self.reference = SigpacReference.parse(self.cleaned_data["sigpac"])
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return str(self.reference)

    def clean(self) -> dict[str, Any] | None:
        if self.reference:
            self._take_from_reference("province", Province.objects.get(code=self.reference.province))
            self._take_from_reference("municipality", self.reference.municipality)
        elif not self.cleaned_data.get("province") and not {"sigpac", "province"} & self.errors.keys():
            self.add_error("province", gettext("Indique la provincia o la referencia SIGPAC."))
        return super().clean()

    def _take_from_reference(self, name: str, value: Province | int) -> None:
        if name in self.changed_data and self.cleaned_data.get(name) not in (None, value):
            message = gettext("La referencia SIGPAC indica «%(value)s». Corríjala, o deje esto en blanco.")
            self.add_error(name, message % {"value": value})
        elif name not in self.errors:
            self.cleaned_data[name] = value

    def check_record(self) -> None:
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
        fields = ["parcel", "number", "kind", "capital", "age_years", "certified"]
        error_messages = when_repeated(_("Ya existe una instalación con este número en la parcela."))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            self.initial.setdefault("number", _next_number(self.parent.installations))
        self.offer("kind", self.book.names("installations"))
        if not self.book["installations"].rows:
            self.fields["kind"].help_text = gettext("El plan de esta póliza no asegura instalaciones.")

    def check_record(self) -> None:
        if problems := list(unknown_code(self.book, "installations", self.instance.kind, "kind")):
            raise Refused(problems)
