"""A draft's parcels, measures and installations, a page of rows at a time."""

from collections.abc import Iterable
from functools import partial
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.admin.forms import DayField, select
from common.forms import NumberField, WholeNumberField
from parcels.forms import offer_comarcas
from parcels.models import Province
from policies.forms.comarcas import ComarcaAnswers
from policies.forms.goods import read_reference
from policies.forms.relevance import unused_fields
from policies.models import Declaration, Installation, InsuredParcel
from policies.services.comarcas import listed_comarcas
from tariffs.rulebook.book import Rulebook


class RowForm(forms.ModelForm[Any]):
    """A row left as it was shown is neither judged nor saved."""

    repeated: ClassVar[tuple[str, ...]] = ()
    """Fields that a blank row takes from the last one."""

    def __init__(
        self,
        data: Any,
        declaration: Declaration,
        book: Rulebook,
        comarcas: ComarcaAnswers | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(data, empty_permitted=True, use_required_attribute=False, **kwargs)
        self.declaration, self.book = declaration, book
        self.comarcas = comarcas or ComarcaAnswers()
        self.prepare()

    def prepare(self) -> None:
        raise NotImplementedError

    def offer(self, name: str, table: str) -> None:
        text, stored = self.fields[name], self.initial.get(name)
        self.fields[name] = select(text.label, self.book.names(table), stored, required=text.required)

    def full_clean(self) -> None:
        if self.is_bound and not self.has_changed():
            self._errors, self.cleaned_data = forms.utils.ErrorDict(), {}
        else:
            super().full_clean()


class ParcelRow(RowForm):
    repeated = ("crop", "variety", "variety_group", "zone", "price")

    class Meta:
        model = InsuredParcel
        fields = [
            *("sigpac", "comarca", "zone", "crop", "variety", "variety_group", "irrigated", "age_years"),
            *("trees", "area_ha", "insured_kg", "seedlings", "price", "cover_until"),
        ]
        field_classes = {
            **dict.fromkeys(("variety_group", "age_years", "trees", "seedlings"), WholeNumberField),
            **dict.fromkeys(("area_ha", "insured_kg", "price"), NumberField),
            "cover_until": DayField,
        }
        labels = {
            "zone": _("Zona"),
            "variety_group": _("Grupo"),
            "age_years": _("Edad"),
            "area_ha": _("Hectáreas"),
            "insured_kg": _("Kilos"),
            "price": _("Precio (€)"),
        }

    def prepare(self) -> None:
        self.instance.declaration = self.declaration
        self.offer("crop", "crops")
        offer_comarcas(self, self.comarcas.names)
        self.fields["sigpac"].widget.attrs["placeholder"] = gettext("prov:mun:pol:par:rec")
        if self.book["varieties"].rows:
            self.offer("variety", "varieties")
        elif not self.book["yield_varieties"].rows:
            del self.fields["variety"]
        for name in unused_fields(self.book):
            self.fields.pop(name, None)

    def clean_sigpac(self) -> str:
        if not (text := self.cleaned_data["sigpac"]):
            if not self.instance.pk:
                message = gettext(
                    "Escriba la referencia. Una parcela sin ella se añade con la ficha completa."
                )
                raise forms.ValidationError(message)
            return ""
        reference = read_reference(text)
        self.instance.province = Province.objects.get(code=reference.province)
        self.instance.municipality = reference.municipality
        return str(reference)

    def clean(self) -> dict[str, Any]:
        entered = self.cleaned_data
        if "sigpac" not in self.errors:
            if self._is_repeated_number():
                entered["comarca"] = None
            self.comarcas.complete(self, self.instance.province_id, self.instance.municipality)
        if not {"insured_kg", "seedlings"} & self.errors.keys():
            if (entered["insured_kg"] is None) == (entered["seedlings"] is None):
                self.add_error("insured_kg", gettext("Indique kilos o plantones, no ambos."))
            elif entered["seedlings"] is not None and self.instance.complementary_kg:
                self.add_error("seedlings", gettext("Los plantones no llevan complementario."))
        return entered

    def _is_repeated_number(self) -> bool:
        """The first release's blank rows came with the last parcel's number, which gave way to the table."""
        if self.instance.pk or not str(self["comarca"].data).isdecimal():
            return False
        last = self.declaration.parcels.last()
        place: Any = (self.instance.province_id, self.instance.municipality)
        return bool(last and last.comarca == self.cleaned_data.get("comarca") and listed_comarcas({place}))


class MeasuresRow(RowForm):
    class Meta:
        model = InsuredParcel
        fields: list[str] = []

    def prepare(self) -> None:
        for code, name in self.book.names("measures").items():
            self.fields[code] = forms.BooleanField(label=name, required=False)
            self.initial[code] = code in self.instance.measures

    def has_changed(self) -> bool:
        # A measure that the plan does not know has no box, and goes when the page is saved.
        return super().has_changed() or not self.fields.keys() >= set(self.instance.measures)

    def clean(self) -> dict[str, Any]:
        self.instance.measures = [code for code, present in self.cleaned_data.items() if present]
        return self.cleaned_data


class InstallationRow(RowForm):
    parcel_number = WholeNumberField(label=_("Parcela"), min_value=1, max_value=10**9)
    field_order = ["parcel_number"]

    class Meta:
        model = Installation
        fields = ["kind", "units", "capital", "age_years", "certified", "certified_on"]
        field_classes = {
            "units": NumberField,
            "capital": NumberField,
            "age_years": WholeNumberField,
            "certified_on": DayField,
        }

    def prepare(self) -> None:
        self.offer("kind", "installations")
        if self.instance.pk:
            self.initial["parcel_number"] = self.instance.parcel.number
            self.fields["parcel_number"].disabled = True

    def clean_parcel_number(self) -> int:
        number = self.cleaned_data["parcel_number"]
        if not (parcel := self.declaration.parcels.filter(number=number).first()):
            raise forms.ValidationError(gettext("La declaración no tiene esta parcela."))
        self.instance.parcel = parcel
        return number


class Grid:
    """The rows of one page: stored records, then blank rows."""

    def __init__(
        self,
        row: type[RowForm],
        data: Any,
        declaration: Declaration,
        book: Rulebook,
        *,
        records: Iterable[Any],
        blanks: int,
    ) -> None:
        self.comarcas = ComarcaAnswers()
        form = partial(row, data, declaration, book, comarcas=self.comarcas)
        stored = [form(instance=item, prefix=f"r{item.pk}") for item in records]
        last = {name: stored[-1].initial[name] for name in row.repeated} if stored else {}
        new = [form(initial=last, prefix=f"new{place}") for place in range(blanks)]
        self.rows = [*stored, *new]
        self._to_remove = data.getlist("remove") if data else []

    def is_removed(self, row: RowForm) -> bool:
        return bool(row.instance.pk) and row.prefix in self._to_remove

    def is_valid(self) -> bool:
        return all(row.is_valid() for row in self.rows if not self.is_removed(row))

    def changed(self) -> list[Any]:
        return [row.instance for row in self.rows if row.has_changed() and not self.is_removed(row)]

    def removed(self) -> list[Any]:
        return [row.instance for row in self.rows if self.is_removed(row)]

    def shown(self) -> list[tuple[RowForm, bool]]:
        return [(row, self.is_removed(row)) for row in self.rows]
