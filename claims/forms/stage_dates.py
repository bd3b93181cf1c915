from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from claims.mending.stage_dates import StageDate
from common.admin.forms import BLANK, DayField
from parcels.comarcas import ComarcaNames
from tariffs.models import Plan
from tariffs.rulebook.vocabulary import GrowthStage
from tariffs.services.rulebooks import current_versions, rulebook_of


class StageDateForm(forms.Form):
    plan = forms.ModelChoiceField(Plan.objects.all(), label=_("Plan"), to_field_name="code", empty_label="—")
    crop = forms.ChoiceField(label=_("Cultivo"))
    comarca = forms.ChoiceField(label=_("Comarca"))
    stage = forms.ChoiceField(label=_("Estado fenológico"), choices=lambda: [BLANK, *GrowthStage.choices()])
    day = DayField(label=_("Fecha"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        versions, names = current_versions(), ComarcaNames()
        books = map(rulebook_of, versions.values())
        crops = {code: name for book in books for code, name in book.names("crops").items()}
        fields["plan"].queryset = Plan.objects.filter(pk__in=versions)
        fields["crop"].choices = [BLANK, *sorted(crops.items(), key=lambda crop: crop[1])]
        fields["comarca"].choices = [BLANK] + [
            (province, [(f"{code}:{number}", label) for number, label in names.labels(code).items()])
            for code, province in names.provinces.items()
        ]

    def given(self) -> StageDate:
        typed = self.cleaned_data
        province, comarca = map(int, typed["comarca"].split(":"))
        stage = GrowthStage(typed["stage"])
        return StageDate(typed["plan"], typed["crop"], province, comarca, stage, typed["day"])
