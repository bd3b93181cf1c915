from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from policies.models import Holder


class NewHolderForm(forms.ModelForm[Holder]):
    prefix = "new"

    class Meta:
        model = Holder
        fields = ["name", "nif", "iban", "address", "phone", "email", "language"]
        error_messages = {"nif": {"unique": _("Ya hay un asegurado con este NIF: búsquelo arriba.")}}

    def __init__(self, data: Any = None) -> None:
        super().__init__(data, empty_permitted=True, use_required_attribute=False)


class StartForm(forms.Form):
    """Who insures, and in which plan. The admin supplies the fields, which search as one types."""

    def __init__(self, data: Any, fields: dict[str, Any], *, has_new_holder: bool, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.fields, self.has_new_holder = fields, has_new_holder
        self.fields["holder"].required = False
        self.fields["holder"].help_text = gettext("Búsquelo por nombre o NIF.")
        self.fields["collective"].help_text = gettext("En blanco si el seguro es individual.")

    def clean_holder(self) -> Holder | None:
        holder = self.cleaned_data["holder"]
        if bool(holder) == self.has_new_holder:
            raise forms.ValidationError(gettext("Elija un asegurado, o bien dé de alta uno nuevo."))
        return holder
