"""Registering a notice, and the small forms that move a claim on."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from claims.notices.visits import adjusters, name_of
from common.admin.forms import BLANK, DayField, not_in_the_future
from policies.models import Declaration
from tariffs.rulebook.vocabulary import Risk


class PolicySearchForm(forms.Form):
    q = forms.CharField(
        label=_("NIF, nombre, número de póliza o referencia SIGPAC"),
        max_length=100,
        widget=forms.SearchInput({"autofocus": True}),
    )


class NoticeForm(forms.Form):
    risk = forms.ChoiceField(label=_("Riesgo"), choices=lambda: [BLANK, *Risk.choices()])
    occurred_on = DayField(label=_("Fecha del siniestro"), validators=[not_in_the_future])
    notified_on = DayField(
        label=_("Fecha de comunicación"), initial=timezone.localdate, validators=[not_in_the_future]
    )
    expected_harvest_on = DayField(label=_("Recolección prevista"), required=False)
    quantity_lost = forms.BooleanField(
        label=_("Hay caída de frutos o pérdida en cantidad"), initial=True, required=False
    )
    remarks = forms.CharField(
        label=_("Observaciones"), max_length=2000, required=False, widget=forms.Textarea({"rows": 2})
    )
    all_parcels = forms.BooleanField(label=_("Todas las parcelas"), required=False)

    def __init__(self, declaration: Declaration, data: Any = None) -> None:
        super().__init__(data)
        self.parcels = list(declaration.parcels.all())
        self.fields["all_parcels"].initial = len(self.parcels) == 1
        self.fields["parcels"] = forms.TypedMultipleChoiceField(
            choices=[(parcel.pk, parcel.number) for parcel in self.parcels],
            coerce=int,
            required=False,
            error_messages={"invalid_choice": _("Marque solo parcelas de esta póliza.")},
        )

    def loss_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in ("parcels", "all_parcels")]

    def clean(self) -> None:
        occurred_on, notified_on = self.cleaned_data.get("occurred_on"), self.cleaned_data.get("notified_on")
        if occurred_on and notified_on and notified_on < occurred_on:
            self.add_error("notified_on", _("La comunicación no puede ser anterior al siniestro."))

    def notice(self) -> dict[str, Any]:
        """The arguments of `register_notice`."""
        typed = dict(self.cleaned_data)
        everything, ticked = typed.pop("all_parcels"), set(typed["parcels"])
        return typed | {"parcels": [parcel for parcel in self.parcels if everything or parcel.pk in ticked]}


class AssignForm(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = forms.ModelChoiceField(adjusters(), label=_("Perito"), empty_label="—")
        field.label_from_instance = name_of
        self.fields["adjuster"] = field


class VisitForm(forms.Form):
    visit_at = forms.DateTimeField(
        label=_("Día y hora de la visita"),
        input_formats=["%d/%m/%Y %H:%M", "%Y-%m-%d %H:%M"],
        widget=forms.TextInput({"placeholder": _("dd/mm/aaaa hh:mm"), "autofocus": True}),
        error_messages={"invalid": _("Escriba el día y la hora, como 31/07/2025 09:30.")},
    )
    grower_agreed = forms.BooleanField(
        label=_("El asegurado acepta un aviso con menos antelación"), required=False
    )


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Motivo"), max_length=500, widget=forms.Textarea({"rows": 2}))
