"""Issuing a policy and recording its payment."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.admin.forms import DayField
from common.bank_reasons import reason_choices
from common.forms import NumberField
from common.problems import Refused
from policies.services.bank_files import collection_day
from policies.services.issue import Mandate
from policies.underwriting.entry import offered_methods
from policies.underwriting.instalments import SaecaGuarantee, instalment_terms
from tariffs.rulebook.situation import Situation

_GUARANTEE_FIELDS = ("guarantee_reference", "guarantee_amount", "due_dates")


class DaysField(forms.CharField):
    def clean(self, value: Any) -> tuple[date, ...]:
        return tuple(DayField().clean(day) for day in super().clean(value).replace(",", " ").split())


class IssueForm(forms.Form):
    seen_cost = forms.DecimalField(widget=forms.HiddenInput)
    method = forms.ChoiceField(label=_("Forma de pago"), widget=forms.RadioSelect)
    mandate_reference = forms.CharField(label=_("Referencia del mandato"), required=False)
    mandate_signed_on = DayField(label=_("Fecha de firma del mandato"), required=False)
    guarantee_reference = forms.CharField(label=_("Número del aval"), required=False)
    guarantee_amount = NumberField(
        label=_("Importe avalado (€)"), required=False, max_digits=12, decimal_places=2
    )
    due_dates = DaysField(
        label=_("Vencimientos aplazados"),
        required=False,
        max_length=150,
        help_text=_("Por ejemplo: 30/06/2025, 30/09/2025"),
    )

    def __init__(self, *args: Any, facts: Situation, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(method.value, method.label) for method in offered_methods(facts)]
        self.fields["method"].choices = choices  # type: ignore[attr-defined]
        if not instalment_terms(facts):
            for name in _GUARANTEE_FIELDS:
                del self.fields[name]

    def mandate_fields(self) -> list[forms.BoundField]:
        return [self["mandate_reference"], self["mandate_signed_on"]]

    def guarantee_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in _GUARANTEE_FIELDS if name in self.fields]

    def terms(self) -> dict[str, Any]:
        """The arguments of `issue_declaration`."""
        data = self.cleaned_data
        signed_on = data["mandate_signed_on"]
        reference, amount, due_dates = (data.get(name) for name in _GUARANTEE_FIELDS)
        return {
            "seen_cost": data["seen_cost"],
            "method": data["method"],
            "mandate": Mandate(data["mandate_reference"], signed_on) if signed_on else None,
            "guarantee": SaecaGuarantee(reference or "", amount or Decimal(0), due_dates or ())
            if reference or amount is not None or due_dates
            else None,
        }


class PaymentForm(forms.Form):
    amount = NumberField(label=_("Importe del justificante (€)"), max_digits=12, decimal_places=2)
    paid_on = DayField(label=_("Fecha de la transferencia"))
    bank_reference = forms.CharField(label=_("Referencia bancaria"), max_length=35, required=False)


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Motivo"))


class DebitReturnForm(ReasonForm):
    code = forms.ChoiceField(
        label=_("Código del banco"),
        choices=lambda: [("", _("No consta")), *reason_choices()],
        required=False,
        help_text=_("Con una cuenta incorrecta, cancelada o bloqueada, no se vuelve a adeudar en ella."),
    )
    returned_on = DayField(label=_("Fecha de la devolución"), required=False, help_text=_("En blanco, hoy."))


class OverdueForm(forms.Form):
    understood = forms.BooleanField(label=_("He leído lo que va a ocurrir"))


class CollectionDayForm(forms.Form):
    collection_on = DayField(label=_("Fecha de cobro"))

    def clean_collection_on(self) -> date:
        try:
            collection_day(asked := self.cleaned_data["collection_on"])
        except Refused as refusal:
            raise forms.ValidationError(refusal.problems[0].message) from refusal
        return asked
