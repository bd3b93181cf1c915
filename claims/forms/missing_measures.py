from collections import defaultdict
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from policies.models import Declaration
from tariffs.services.rulebooks import current_rulebook


class MissingMeasuresForm(forms.Form):
    """A list of parcels to tick for each measure that the declaration has."""

    def __init__(self, *args: Any, declaration: Declaration, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        names = current_rulebook(declaration.plan).names("measures")
        parcels = defaultdict(list)
        for number, sigpac, measures in declaration.parcels.values_list("number", "sigpac", "measures"):
            label = _("Parcela %(number)s") % {"number": number}
            for code in measures:
                parcels[code].append((number, f"{label} · {sigpac}" if sigpac else label))
        for code, choices in parcels.items():
            self.fields[code] = forms.TypedMultipleChoiceField(
                label=names.get(code, code),
                choices=choices,
                coerce=int,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )

    def clean(self) -> None:
        if not self.errors and not any(self.cleaned_data.values()):
            raise forms.ValidationError(_("Marque las parcelas en las que falta alguna medida."))

    def missing(self) -> dict[int, list[str]]:
        by_parcel = defaultdict(list)
        for code, numbers in self.cleaned_data.items():
            for number in numbers:
                by_parcel[number].append(code)
        return dict(by_parcel)
