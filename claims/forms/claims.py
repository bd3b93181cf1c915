from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from claims.models import Claim
from claims.notices.moves import amend_notice
from policies.forms.inputs import DeclarationInputForm

_NOTICE = ["risk", "occurred_on", "notified_on", "expected_harvest_on", "quantity_lost", "remarks"]


class ClaimForm(DeclarationInputForm):
    """Amends a notice."""

    user: User
    # Declared here because the admin makes no field for a relation with a model of its own.
    parcels = forms.Field(label=_("Parcelas comunicadas"))
    layout = [(_("Comunicación"), ["declaration", *_NOTICE]), (_("Parcelas"), ["parcels"])]

    class Meta:
        model = Claim
        fields = ["declaration", *_NOTICE, "parcels"]
        widgets = {"remarks": forms.Textarea({"rows": 2})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        crops = self.book.names("crops")
        field: Any = forms.ModelMultipleChoiceField(
            self.declaration.parcels.all(),
            label=self.fields["parcels"].label,
            widget=forms.CheckboxSelectMultiple,
            required=False,
        )
        field.label_from_instance = lambda parcel: (
            f"{parcel.number} · {crops.get(parcel.crop, parcel.crop)} {parcel.sigpac}"
        )
        self.fields["parcels"] = field

    def in_words(self, name: str, value: Any) -> str:
        if name == "parcels":
            return ", ".join(str(parcel.number) for parcel in self.instance.parcels.all()) or "—"
        if terms := {"state": Claim.State.choices, "exemption": Claim.Exemption.choices}.get(name):
            return str(dict(terms).get(value, "—"))
        return super().in_words(name, value)

    def check_record(self) -> None:
        with transaction.atomic():
            self.amend()
            transaction.set_rollback(True)

    def amend(self) -> None:
        typed = {name: self.cleaned_data[name] for name in (*_NOTICE, "parcels")}
        amend_notice(claim=self.instance, by=self.user, **typed)
