"""The form fields that the office's pages and the phone's screens share."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext

from common.admin.forms import DayField, not_in_the_future, select
from common.forms import NumberField


def percent_input(label: str, **options: Any) -> forms.Field:
    return NumberField(label=label, required=False, min_value=0, max_value=100, decimal_places=6, **options)


def past_day_input(label: str) -> forms.Field:
    return DayField(label=label, required=False, validators=[not_in_the_future])


def euros_input(label: str) -> forms.Field:
    return NumberField(label=label, required=False, min_value=0, max_digits=12, decimal_places=2)


def _price_input(label: str) -> forms.Field:
    return NumberField(
        label=label, required=False, min_value=Decimal("0.000001"), max_digits=10, decimal_places=6
    )


def work_inputs(works: dict[str, str]) -> dict[str, forms.Field]:
    return {
        "kind": select(gettext("Labor"), works, required=False),
        "due_on": DayField(label=gettext("Fecha en que tocaba"), required=False),
        "done": forms.BooleanField(label=gettext("Se hizo"), required=False),
        "needless": forms.BooleanField(label=gettext("No hacía falta"), required=False),
        "quantity_pct": percent_input(
            gettext("Daño en cantidad (%)"), help_text=gettext("En blanco, el tasado antes de esa fecha.")
        ),
        "cost": euros_input(gettext("Coste de la labor (€)")),
        "max_price_with": _price_input(gettext("Precio máximo con la labor (€/kg)")),
        "max_price_without": _price_input(gettext("Precio máximo sin la labor (€/kg)")),
    }
