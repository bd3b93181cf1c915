from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from claims.models import Dispute
from claims.models.disputes import Step, label_of
from common.admin.forms import DayField


class OpeningForm(forms.Form):
    reasons = forms.CharField(
        label=_("Motivos de la disconformidad"),
        help_text=_("En qué discrepa el asegurado, y por qué. La liquidación esperará al resultado."),
        widget=forms.Textarea({"rows": 5}),
        max_length=2000,
    )


class ClosingForm(forms.Form):
    decision = forms.CharField(
        label=_("Resultado"),
        help_text=_(
            "Las cifras del acta quedan como están. Para cambiarlas hace falta un acta contradictoria."
        ),
        widget=forms.Textarea({"rows": 5}),
        max_length=2000,
    )


class StepForm(forms.Form):
    on = DayField(label=_("Fecha"))

    def __init__(self, data: Any, *, dispute: Dispute, step: Step) -> None:
        super().__init__(data, initial={"on": getattr(dispute, step.field)})
        for field in step.experts:
            self.fields[field] = forms.CharField(label=label_of(field), initial=getattr(dispute, field))
