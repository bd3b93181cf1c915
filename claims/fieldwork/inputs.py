"""What each part of an acta asks for. The phone's screens and the service read the same lists."""

from django import forms
from django.utils.translation import gettext as _

from claims.fieldwork.damage_inputs import concerns, damage_groups, exclusion_input
from claims.fieldwork.form_fields import past_day_input, percent_input, work_inputs
from claims.fieldwork.sections import Group, amount_input, model_inputs, needed, text_input, under
from claims.models import Appraisal, Findings, Inspection, InstallationDamage
from claims.models.inspections import CropState
from common.admin.forms import DayField, select
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.vocabulary import GrowthStage, Guarantee, Work


def visit_groups() -> list[Group]:
    inputs = {
        "inspected_on": needed(past_day_input(_("Fecha de la visita"))),
        "remarks": text_input(_("Observaciones")),
    }
    return [Group("", inputs)]


def signing_groups() -> list[Group]:
    outcomes = Inspection.Outcome
    outcome = forms.ChoiceField(label=_("El asegurado"), choices=outcomes.choices, widget=forms.RadioSelect)
    reasons = text_input(_("En qué no está conforme, y por qué"), required=True)
    name = forms.CharField(label=_("Nombre de quien firma"), max_length=200)
    return [
        Group("", {"outcome": outcome}),
        Group("", {"reasons": reasons}, "outcome", [outcomes.DISAGREED]),
        Group("", {"signer_name": name}, "outcome", [outcomes.AGREED, outcomes.DISAGREED]),
    ]


def _stages() -> Group:
    inputs = {stage.value: past_day_input(stage.label) for stage in GrowthStage}
    return Group(_("Estados fenológicos"), under("stages", inputs), folded=True)


def _remarks() -> Group:
    return Group(_("Observaciones"), {"remarks": text_input(_("Observaciones de la parcela"))}, folded=True)


def immediate_groups(*, seedlings: bool) -> list[Group]:
    inputs = {
        "crop_state": select(_("Estado del cultivo"), {state.value: str(state.label) for state in CropState}),
        **({} if seedlings else model_inputs(Appraisal, "expected_kg")),
        "estimated_pct": percent_input(_("Daño estimado (%)")),
        "max_loss_pct": percent_input(
            _("Pérdida máxima (%)"), help_text=_("Redondeada a la decena superior.")
        ),
        "expected_harvest_on": DayField(label=_("Recolección prevista"), required=False),
    }
    return [Group(_("Inspección"), inputs), _stages(), _remarks()]


def appraisal_groups(book: Rulebook, *, risk: str, crop: str, seedlings: bool, notified: bool) -> list[Group]:
    """A parcel that was not notified takes a crop estimate, and no damage."""
    harvest = {} if seedlings else model_inputs(Appraisal, "expected_kg", "harvested_on")
    groups = [Group(_("Cosecha"), harvest)]
    if notified:
        for guarantee in (
            [Guarantee.PLANTATION] if seedlings else [Guarantee.PRODUCTION, Guarantee.PLANTATION]
        ):
            groups += damage_groups(book, guarantee, risk=risk, crop=crop)
    works = {
        work.value: work.label
        for work in Work
        if any(concerns(row, crop=crop) for row in book["undone_work"].branches.get(work, ()))
    }
    breaches = model_inputs(Appraisal, "samples_missing", "sigpac_wrong", "husbandry_pct")
    return [
        *groups,
        _stages(),
        Group(_("Muestras testigo e incumplimientos"), breaches, folded=True),
        Group(_("Embolsado o aclareo"), under("work", work_inputs(works)) if works else {}, folded=True),
        _remarks(),
    ]


def installation_groups(book: Rulebook, *, risk: str) -> list[Group]:
    damage = model_inputs(InstallationDamage, "replacement_value", "structural", "rebuilt")
    needed(damage["replacement_value"])
    costs = ("cover_cost", "cover_age_months", "cover_life_months", "other_cost", "salvage", "debris")
    return [
        Group(_("Daño"), damage | exclusion_input(book, risk)),
        Group(_("Costes"), model_inputs(InstallationDamage, *costs)),
    ]


def findings_groups(book: Rulebook) -> list[Group]:
    areas = ("uninsured_producing_ha", "uninsured_seedling_ha", "misstated_real_area_ha")
    values = {kind: amount_input(f"{name} (€)") for kind, name in book.names("installations").items()}
    return [
        Group(_("Superficies"), model_inputs(Findings, *areas)),
        Group(_("Regla de equidad"), model_inputs(Findings, "premium_paid", "premium_due")),
        Group(_("Inspección"), model_inputs(Findings, "inspection_refused")),
        Group(_("Instalaciones sin asegurar"), under("uninsured_installations", values), folded=True),
    ]
