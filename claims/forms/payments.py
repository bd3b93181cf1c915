import re
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from common.admin.forms import DayField
from common.bank_reasons import reason_choices
from common.forms import NumberField
from common.reasons import REASON_LENGTH
from policies.models import Declaration
from policies.services.collection import BANK_REFERENCE_LENGTH
from tariffs.models import Plan


class BatchForm(forms.Form):
    """`shown` has all that is ready, as `id:seal` pairs, since a request may carry only a thousand fields.

    The page's own rows are named in `listed`, and each has a box called `pay_` and that name.
    """

    execution_on = DayField(label=_("Fecha de ejecución"))
    shown = forms.CharField(required=False)
    shown_refunds = forms.CharField(required=False)

    def clean_shown(self) -> dict[int, str]:
        return self._chosen("shown", "")

    def clean_shown_refunds(self) -> dict[int, str]:
        return self._chosen("shown_refunds", "r")

    def _chosen(self, field: str, prefix: str) -> dict[int, str]:
        listed, takes_the_rest = set(self.data.get("listed", "").split()), "only_ticked" not in self.data
        return {
            int(pk): seal
            for pk, seal in re.findall(r"\b([0-9]{1,18}):(\w+)", self.cleaned_data[field])
            if (f"pay_{prefix}{pk}" in self.data if prefix + pk in listed else takes_the_rest)
        }


class PendingFilterForm(forms.Form):
    q = forms.CharField(label=_("Póliza, asegurado o colectivo"), required=False, max_length=100)
    plan = forms.ModelChoiceField(Plan.objects.all(), label=_("Plan"), required=False, empty_label=_("Todos"))

    def declarations(self) -> QuerySet[Any] | None:
        """The ids of those that it asks for, or None for all."""
        if not self.is_valid() or not any(self.cleaned_data.values()):
            return None
        text, plan = self.cleaned_data["q"], self.cleaned_data["plan"]
        named = ("number", "holder__name", "holder__nif", "collective__name", "collective__reference")
        matches = Q(*((f"{name}__icontains", text) for name in named), _connector=Q.OR) if text else Q()
        return Declaration.objects.filter(matches, Q(plan=plan) if plan else Q()).values_list("pk", flat=True)


class ReturnForm(forms.Form):
    reason = forms.CharField(label=_("Motivo que da el banco"), max_length=REASON_LENGTH)
    code = forms.ChoiceField(
        label=_("Código del banco"),
        choices=lambda: [("", _("No consta")), *reason_choices()],
        required=False,
        help_text=_("Con una cuenta incorrecta, cancelada o bloqueada, no se le vuelve a pagar en ella."),
    )
    returned_on = DayField(label=_("Fecha de la devolución"), required=False, help_text=_("En blanco, hoy."))


class _DebtForm(forms.Form):
    seal = forms.CharField(widget=forms.HiddenInput)
    amount = NumberField(
        label=_("Importe (€)"), decimal_places=2, required=False, help_text=_("En blanco, todo lo que debe.")
    )


class RecoveryForm(_DebtForm):
    received_on = DayField(label=_("Fecha del ingreso"), required=False, help_text=_("En blanco, hoy."))
    bank_reference = forms.CharField(
        label=_("Referencia bancaria"), max_length=BANK_REFERENCE_LENGTH, required=False
    )


class WriteOffForm(_DebtForm):
    reason = forms.CharField(label=_("Motivo"), max_length=REASON_LENGTH)
