from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.admin.forms import DayField, not_in_the_future, select
from common.forms import NumberField, WholeNumberField
from common.problems import Refused
from parcels.forms import offer_comarcas
from parcels.sigpac import SigpacReference
from policies.forms.comarcas import ComarcaAnswers
from policies.models import InsuredParcel
from tariffs.rulebook.book import Rulebook


class AmendmentForm(forms.Form):
    """One input for each parcel; a blank one leaves its parcel as it is."""

    received_on = DayField(
        label=_("Fecha de recepción"), initial=timezone.localdate, validators=[not_in_the_future]
    )

    def __init__(self, data: Any, numbers: Iterable[int]) -> None:
        super().__init__(data)
        self.numbers = list(numbers)
        self.fields["received_on"].show_hidden_initial = False
        for number in self.numbers:
            label = gettext("Parcela %(number)s") % {"number": number}
            self.fields[f"parcel_{number}"] = NumberField(label=label, required=False, min_value=0)

    def quantities(self) -> dict[int, Decimal]:
        entered = {number: self.cleaned_data[f"parcel_{number}"] for number in self.numbers}
        return {number: quantity for number, quantity in entered.items() if quantity is not None}


class NewParcelForm(forms.ModelForm[InsuredParcel]):
    class Meta:
        model = InsuredParcel
        fields = [
            *("sigpac", "comarca", "zone", "area_ha", "crop", "variety", "variety_group", "destination"),
            *("training", "price_class", "age_years", "trees", "altitude_m", "hives", "insured_kg", "price"),
            *("irrigated", "extra_early", "has_pollinators"),
        ]
        field_classes = {
            **dict.fromkeys(("area_ha", "insured_kg", "price"), NumberField),
            **dict.fromkeys(("variety_group", "age_years", "trees", "altitude_m", "hives"), WholeNumberField),
        }
        help_texts = {"sigpac": ""}

    def __init__(
        self, *args: Any, book: Rulebook, comarcas: ComarcaAnswers | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.comarcas = comarcas or ComarcaAnswers()
        offer_comarcas(self, self.comarcas.names)
        self.fields["crop"] = select(self.fields["crop"].label, book.names("crops"))
        self.fields["sigpac"].required = self.fields["insured_kg"].required = True

    def clean_sigpac(self) -> str:
        try:
            reference = SigpacReference.parse(self.cleaned_data["sigpac"])
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None
        self.instance.province_id, self.instance.municipality = reference.province, reference.municipality
        return str(reference)

    def clean(self) -> dict[str, Any] | None:
        if "sigpac" not in self.errors:
            self.comarcas.complete(self, self.instance.province_id, self.instance.municipality)
        return super().clean()


NewParcelFormSet = forms.formset_factory(NewParcelForm, extra=5, max_num=5, absolute_max=5)
