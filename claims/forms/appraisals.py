from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.fieldwork.form_fields import euros_input, past_day_input, work_inputs
from claims.forms.inputs import SettleableForm
from claims.models import Appraisal, Findings
from common.problems import Problem
from tariffs.rulebook.vocabulary import GrowthStage, Work


class AppraisalForm(SettleableForm):
    past_dates = ("harvested_on",)
    layout = [
        (_("Cosecha"), ["parcel", "expected_kg", "harvested_on"]),
        (_("Estados fenológicos"), ["stages"]),
        (_("Incumplimientos en la parcela"), ["husbandry_pct", "samples_missing", "sigpac_wrong"]),
        (_("Embolsado o aclareo incluido en el precio"), ["work"]),
    ]

    class Meta:
        model = Appraisal
        fields = ["parcel", "expected_kg", "harvested_on", "husbandry_pct", "samples_missing", "sigpac_wrong"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.spread("stages", {stage.value: past_day_input(stage.label) for stage in GrowthStage})
        works = {work.value: work.label for work in Work if self._concerns_parcel(work)}
        self.spread("work", work_inputs(works) if works else {})

    def _concerns_parcel(self, work: Work) -> bool:
        rows, crop = self.book["undone_work"].branches.get(work, ()), self.parent.crop
        is_stored = work == (self.instance.work or {}).get("kind")
        return is_stored or any(crop in row.when.get("crop", [crop]) for row in rows)

    def clean(self) -> dict[str, Any] | None:
        self.instance.stages = self.gathered("stages")
        self.instance.work = self.gathered("work") or None
        return super().clean()

    def own_problems(self) -> list[Problem]:
        problems = self.missing_parts("work", ("kind", "due_on"))
        if self.parent.seedlings is not None and self.instance.expected_kg is not None:
            message = gettext("Una parcela de plantones no tiene kilos esperados: déjelo en blanco.")
            problems.append(Problem(message, field="expected_kg"))
        return problems


class FindingsForm(SettleableForm):
    layout = [
        (_("Póliza"), ["declaration", "inspection_refused"]),
        (_("Regla de equidad"), ["premium_paid", "premium_due"]),
        (_("Superficies"), ["uninsured_producing_ha", "uninsured_seedling_ha", "misstated_real_area_ha"]),
        (_("Valor de las instalaciones sin asegurar"), ["uninsured_installations"]),
    ]

    class Meta:
        model = Findings
        fields = [
            *("declaration", "inspection_refused", "premium_paid", "premium_due"),
            *("uninsured_producing_ha", "uninsured_seedling_ha", "misstated_real_area_ha"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        kinds = {kind: kind for kind in self.instance.uninsured_installations} | self.book.names(
            "installations"
        )
        self.spread(
            "uninsured_installations", {kind: euros_input(f"{name} (€)") for kind, name in kinds.items()}
        )

    def clean(self) -> dict[str, Any] | None:
        self.instance.uninsured_installations = self.gathered("uninsured_installations")
        return super().clean()

    def own_problems(self) -> list[Problem]:
        blank = [name for name in ("premium_paid", "premium_due") if getattr(self.instance, name) is None]
        message = gettext("La regla de equidad necesita las dos primas.")
        return [Problem(message, field=blank[0])] if len(blank) == 1 else []
