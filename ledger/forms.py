from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.admin.forms import DayField
from common.forms import WholeNumberField
from common.parsing.dates import YEARS


def period_fault(since: date | None = None, until: date | None = None) -> str:
    if since and until and since > until:
        return gettext("El periodo acaba antes de empezar. Revise sus dos fechas.")
    return ""


class PeriodForm(forms.Form):
    since = DayField(label=_("desde"), required=False)
    until = DayField(label=_("hasta"), required=False)

    def clean(self) -> dict[str, Any]:
        if fault := period_fault(**self.cleaned_data):
            raise forms.ValidationError(fault)
        return self.cleaned_data


class YearForm(forms.Form):
    year = WholeNumberField(label=_("año"), min_value=YEARS[0], max_value=YEARS[-1], widget=forms.TextInput)
