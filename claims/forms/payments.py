import re

from django import forms
from django.utils.translation import gettext_lazy as _

from claims.payments.transfers import REASON_LENGTH
from common.admin.forms import DayField


class BatchForm(forms.Form):
    execution_on = DayField(label=_("Fecha de ejecución"))
    shown = forms.CharField(required=False)
    """`declaration:seal` pairs in one field, since a request may carry only a thousand."""

    def clean_shown(self) -> dict[int, str]:
        return {
            int(pk): seal for pk, seal in re.findall(r"\b([0-9]{1,18}):(\w+)", self.cleaned_data["shown"])
        }


class ReturnForm(forms.Form):
    reason = forms.CharField(label=_("Motivo que da el banco"), max_length=REASON_LENGTH)
