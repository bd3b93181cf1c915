"""The simulator's form: a few parcels and damages, laid over a real case where there is one."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.cases.stored import CaseData
from claims.models.appraisals import crop_guarantees
from common.admin.forms import BLANK, DayField, from_json
from common.forms import NumberField, WholeNumberField
from common.json_values import to_json
from parcels.comarcas import ComarcaNames
from parcels.forms import check_picked_province, offer_comarcas
from parcels.models import Province
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.eligibility import offered_choices
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.vocabulary import Option, Risk, Zone

BLANK_ROWS = 3
# Beyond this the grid would be unusable, and would pass Django's limit on posted fields.
MAX_PARCELS, MAX_DAMAGES = 30, 60


class CoverForm(forms.Form):
    module = forms.ChoiceField(label=_("Módulo"))
    cover_from = DayField(label=_("Toma de efecto"))
    bonus_pct = NumberField(
        label=_("Bonificación o recargo (%)"), required=False, min_value=-100, max_value=100
    )

    def __init__(self, *args: Any, book: Rulebook, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        modules = [(code, f"{code} · {name}") for code, name in book.names("modules").items()]
        self.fields["module"] = forms.ChoiceField(label=_("Módulo"), choices=modules)
        names = book.names("choices")
        for option, rows in book["options"].branches.items():
            codes = dict.fromkeys(code for row in rows for code in row["offered"])
            self.fields[str(option)] = forms.ChoiceField(
                label=option.label, choices=[(code, names[code]) for code in codes]
            )


class ParcelForm(forms.Form):
    id = forms.CharField(label=_("Parcela"), max_length=10, widget=forms.TextInput(attrs={"size": 3}))
    province = forms.TypedChoiceField(label=_("Provincia"), coerce=int)
    comarca = WholeNumberField(label=_("Comarca"), min_value=1, max_value=99)
    zone = forms.ChoiceField(label=_("Zona"), required=False, choices=lambda: [BLANK, *Zone.choices()])
    crop = forms.ChoiceField(label=_("Cultivo"))
    variety_group = WholeNumberField(label=_("Grupo varietal"), required=False, min_value=1, max_value=9)
    area_ha = NumberField(label=_("Superficie (ha)"), min_value=0)
    insured_kg = NumberField(label=_("Asegurado (kg)"), required=False, min_value=0)
    expected_kg = NumberField(label=_("Esperado (kg)"), required=False, min_value=0)
    price = NumberField(label=_("Precio (€)"), min_value=0)
    cover_until = DayField(label=_("Final elegido"), required=False)

    def __init__(
        self,
        *args: Any,
        book: Rulebook,
        provinces: list[Any],
        comarcas: ComarcaNames | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.fields["province"] = forms.TypedChoiceField(
            label=_("Provincia"), coerce=int, choices=[BLANK, *provinces]
        )
        self.fields["crop"] = forms.ChoiceField(
            label=_("Cultivo"), choices=[BLANK, *book.names("crops").items()]
        )
        offer_comarcas(self, comarcas or ComarcaNames(), required=True)
        if not book["end_choices"].rows:
            del self.fields["cover_until"]
        if not book["frost_deductibles"].rows:
            del self.fields["zone"], self.fields["variety_group"]

    def clean(self) -> dict[str, Any] | None:
        check_picked_province(self, self.cleaned_data.get("province"))
        return super().clean()


class DamageForm(forms.Form):
    original = forms.IntegerField(required=False, min_value=0, widget=forms.HiddenInput)
    parcel = forms.CharField(label=_("Parcela"), max_length=10, widget=forms.TextInput(attrs={"size": 3}))
    risk = forms.ChoiceField(label=_("Riesgo"), choices=lambda: [BLANK, *Risk.choices()])
    date = DayField(label=_("Fecha"))
    guarantee = forms.ChoiceField(label=_("Garantía"), choices=crop_guarantees, initial="production")
    pct = NumberField(label=_("Daño (%)"), required=False, min_value=0, max_value=100)
    affected_area_ha = NumberField(label=_("Superficie afectada (ha)"), required=False, min_value=0)


class SimulatorForms:
    """What the form has no field for (counts, installations, findings) is kept from the real case."""

    def __init__(self, data: QueryDict | None, *, book: Rulebook, real: CaseData) -> None:
        self.book, self.real = book, real
        parcels = real.get("parcels", [])
        self._damages = [
            damage | {"parcel": parcel["id"]} for parcel in parcels for damage in parcel.get("damages", ())
        ]
        initial = real | real.get("options", {}) | real.get("holder", {})
        self.cover = CoverForm(
            data, book=book, initial=_initial(CoverForm, initial) | real.get("options", {})
        )
        self.has_grid = len(parcels) <= MAX_PARCELS and len(self._damages) <= MAX_DAMAGES
        if self.has_grid:
            provinces = list(Province.objects.order_by("name").values_list("code", "name"))
            self.parcels = _formset(
                ParcelForm, data, "parcels", parcels, book=book, provinces=provinces, comarcas=ComarcaNames()
            )
            damages = [damage | {"original": index} for index, damage in enumerate(self._damages)]
            self.damages = _formset(DamageForm, data, "damages", damages)

    def case(self) -> CaseData | None:
        """None where the forms have errors."""
        grids = (self.parcels, self.damages) if self.has_grid else ()
        if not all(form.is_valid() for form in (self.cover, *grids)):
            return None
        parcels = self._parcels() if self.has_grid else self.real["parcels"]
        if not parcels:
            return None
        cover = self.cover.cleaned_data
        offered = offered_choices(Situation(self.book, module=cover["module"], crop=parcels[0]["crop"]))
        return self.real | {
            "id": self.real.get("id", "—"),
            "plan": self.book.plan,
            "module": cover["module"],
            "options": {str(option): _chosen(option, cover, offered[option]) for option in offered},
            "cover_from": cover["cover_from"].isoformat(),
            "holder": self.real.get("holder", {}) | {"bonus_pct": str(cover["bonus_pct"] or 0)},
            "parcels": parcels,
        }

    def _parcels(self) -> list[CaseData]:
        real = {parcel["id"]: parcel for parcel in self.real.get("parcels", ())}
        parcels: list[CaseData] = [
            _laid_over(real.get(row["id"], {}), row) | {"damages": []} for row in _filled(self.parcels)
        ]
        if not parcels:
            self.cover.add_error(None, gettext("Escriba al menos una parcela."))
        by_id = {parcel["id"]: parcel for parcel in parcels}
        for row in _filled(self.damages):
            index = row.pop("original")
            original = self._damages[index] if index is not None and index < len(self._damages) else {}
            damage = _laid_over(original, row)
            if "pct" in damage:
                damage.pop("measure", None)
            if (parcel := damage.pop("parcel")) not in by_id:
                self.cover.add_error(
                    None,
                    gettext("Hay un daño en la parcela «%(id)s», que no está en la lista.") % {"id": parcel},
                )
                return []
            by_id[parcel]["damages"].append(damage)
        return parcels


def _chosen(option: Option, cover: dict[str, Any], offered: tuple[str, ...]) -> str:
    """One select serves all modules, so its value may belong to another: then the first on offer stands."""
    return cover[option] if cover[option] in offered else offered[0]


def _formset(
    form: type[forms.Form], data: QueryDict | None, prefix: str, rows: list[CaseData], **kwargs: Any
) -> Any:
    factory = forms.formset_factory(form, extra=BLANK_ROWS, can_delete=True, max_num=MAX_DAMAGES + BLANK_ROWS)
    return factory(data, prefix=prefix, initial=[_initial(form, row) for row in rows], form_kwargs=kwargs)


def _initial(form: type[forms.Form], data: CaseData) -> dict[str, Any]:
    return {name: from_json(field, data[name]) for name, field in form.base_fields.items() if name in data}


def _filled(formset: Any) -> list[dict[str, Any]]:
    rows = [dict(form.cleaned_data) for form in formset if form.cleaned_data]
    return [row for row in rows if not row.pop("DELETE")]


def _laid_over(original: CaseData, row: dict[str, Any]) -> CaseData:
    merged = original | {name: to_json(value) for name, value in row.items()}
    return {name: value for name, value in merged.items() if value not in (None, "")}
