from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.explaining.measures import measure_in_words
from claims.fieldwork.form_fields import past_day_input, percent_input
from claims.forms.inputs import SettleableForm
from claims.models import Damage, InstallationDamage
from common.admin.forms import Shown, when_repeated
from common.problems import Problem
from policies.models import Installation
from tariffs.rulebook.texts import plan_text

_DAMAGE = ["claim", "parcel", "guarantee", "pct", "quality_pct", "affected_area_ha", "fallen_block"]
_ADJUSTMENTS = ["compensation", "deduction", "exclusion"]
_INSTALLATION = ["claim", "installation", "replacement_value", "structural", "rebuilt", "exclusion"]
_COSTS = ["cover_cost", "cover_age_months", "cover_life_months", "other_cost", "salvage", "debris"]


class _ClaimPartForm(SettleableForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        risk = self.parent.risk
        reasons = {
            code: plan_text(row["reason"])
            for code, rows in self.book["exclusions"].branches.items()
            for row in reversed(rows)
            if risk in row.when.get("risk", [risk])
        }
        self.offer("exclusion", reasons)

    def offer_of_policy(self, name: str, records: Any, label: Any) -> None:
        field = forms.ModelChoiceField(records, label=self.fields[name].label, empty_label="—")
        field.label_from_instance = label  # type: ignore[method-assign]
        field.error_messages["invalid_choice"] = gettext("Elija una de la póliza del siniestro.")
        self.fields[name] = field


class DamageForm(_ClaimPartForm):
    layout = [
        (_("Daño"), [*_DAMAGE, "measure"]),
        (_("Ajustes"), _ADJUSTMENTS),
        (_("Poda tras el siniestro"), ["pruning"]),
    ]

    class Meta:
        model = Damage
        fields = [*_DAMAGE, *_ADJUSTMENTS]
        error_messages = when_repeated(_("Ya existe este daño en el siniestro: edítelo desde su página."))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        crops = self.book.names("crops")
        self.offer_of_policy(
            "parcel",
            self.declaration.parcels.all(),
            lambda parcel: f"{parcel.number} · {crops.get(parcel.crop, parcel.crop)} {parcel.sigpac}",
        )
        pruning = {
            "date": past_day_input(gettext("Fecha de la poda")),
            "quantity_pct": percent_input(gettext("Daño en cantidad (%)")),
        }
        self.spread("pruning", pruning if self.book["pruning_costs"].rows or self.instance.pruning else {})
        if self.instance.measure:
            self.fields["measure"] = forms.Field(
                label=gettext("Conteo de campo"),
                help_text=gettext(
                    "El daño se calcula con este conteo. Si escribe un porcentaje, lo sustituye."
                ),
                widget=Shown(measure_in_words(self.instance.measure)),
                disabled=True,
                required=False,
            )

    def in_words(self, name: str, value: Any) -> str:
        return measure_in_words(value) if name == "measure" and value else super().in_words(name, value)

    def clean(self) -> dict[str, Any] | None:
        self.instance.pruning = self.gathered("pruning") or None
        if self.cleaned_data.get("pct") is not None:
            self.instance.measure = None
        return super().clean()

    def own_problems(self) -> list[Problem]:
        damage = self.instance
        problems = self.missing_parts("pruning", ("date", "quantity_pct"))
        if damage.pct is None and not damage.measure:
            problems.append(Problem(gettext("Indique el daño, de 0 a 100."), field="pct"))
        elif damage.quality_pct > (damage.pct or 0):
            problems.append(Problem(gettext("No puede superar el porcentaje de daño."), field="quality_pct"))
        if (pruned_on := self.cleaned_data.get("pruning_date")) and pruned_on < self.parent.occurred_on:
            problems.append(Problem(gettext("No puede ser anterior al siniestro."), field="pruning_date"))
        return problems


class InstallationDamageForm(_ClaimPartForm):
    layout = [(_("Daño"), _INSTALLATION), (_("Costes"), _COSTS)]

    class Meta:
        model = InstallationDamage
        fields = [*_INSTALLATION, *_COSTS]
        error_messages = when_repeated(_("Ya existe este daño en el siniestro: edítelo desde su página."))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        kinds, words = (
            self.book.names("installations"),
            gettext("Parcela %(parcel)d, n.º %(number)d: %(kind)s"),
        )
        self.offer_of_policy(
            "installation",
            Installation.objects.filter(parcel__declaration=self.declaration).select_related("parcel"),
            lambda item: (
                words
                % {
                    "parcel": item.parcel.number,
                    "number": item.number,
                    "kind": kinds.get(item.kind, item.kind),
                }
            ),
        )

    def own_problems(self) -> list[Problem]:
        return [
            Problem(gettext("El material de cubierta necesita este dato."), field=name)
            for name in ("cover_age_months", "cover_life_months")
            if self.instance.cover_cost and getattr(self.instance, name) is None
        ]
