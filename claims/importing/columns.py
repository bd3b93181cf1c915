"""The columns of a file of appraisals. The first title of each is its name, and stays for good."""

from dataclasses import replace
from datetime import date
from functools import partial

from django.utils import timezone
from django.utils.translation import gettext as _

from claims.importing.words import GUARANTEES, RISKS, WORKS
from claims.models import Appraisal, Claim, Damage, Findings, InstallationDamage
from common.importing.columns import FieldColumn, column, field_column
from common.problems import Refused
from common.tables import Kind
from policies.importing.columns import INSTALLATION_NUMBER, PARCEL_NUMBER, POLICY_NUMBER
from policies.models import InsuredParcel
from tariffs.rulebook.vocabulary import GrowthStage

_appraisal = partial(field_column, Appraisal)
_damage = partial(field_column, Damage)
_installation = partial(field_column, InstallationDamage)
_finding = partial(field_column, Findings)


def _past(day: date) -> date:
    if day > timezone.localdate():
        raise Refused(_("La fecha aún no ha llegado. Escriba día, mes y año, hasta hoy."))
    return day


def _key(attribute: str, like: FieldColumn) -> FieldColumn:
    """A key of a JSON field, read and checked as another field is."""
    return replace(like, attribute=attribute, meaning="")


def _only_yes(flag: bool) -> bool | None:
    """A «No» alone must not record a task."""
    return flag or None


_price = partial(field_column, InsuredParcel, "price")
WORK = (
    column("labor, tasca, work", attribute="work.kind", parse=WORKS),
    column("fecha_labor, data tasca, work due on", Kind.DATE, attribute="work.due_on"),
    column("labor_hecha, tasca feta, work done", Kind.FLAG, attribute="work.done", parse=_only_yes),
    column(
        "labor_innecesaria, tasca innecessària, work needless",
        Kind.FLAG,
        attribute="work.needless",
        parse=_only_yes,
    ),
    _key("work.quantity_pct", _damage("pct", "dano_labor_pct, daño labor, dany tasca, work damage")),
    _key("work.cost", _damage("compensation", "coste_labor, cost tasca, work cost")),
    _key("work.max_price_with", _price("precio_con_labor, preu amb tasca, price with work")),
    _key("work.max_price_without", _price("precio_sin_labor, preu sense tasca, price without work")),
)
PRUNING = (
    column("fecha_poda, data poda, pruned on", Kind.DATE, attribute="pruning.date", parse=_past),
    _key("pruning.quantity_pct", _damage("pct", "dano_poda_pct, daño poda, dany poda, pruning damage")),
)
_STAGES = {
    GrowthStage.BUD: "fecha_yema, data gemma, bud date",
    GrowthStage.FRUIT_SIZE: "fecha_calibre, data calibre, fruit size date",
    GrowthStage.FRUIT_3CM: "fecha_fruto_3cm, data fruit 3 cm, fruit 3 cm date",
    GrowthStage.THINNING: "fecha_aclareo, data aclarida, thinning date",
    GrowthStage.VERAISON: "fecha_envero, data verolament, veraison date",
}
APPRAISAL = (
    _appraisal(
        "expected_kg",
        "produccion_esperada_kg, producción esperada, producción real esperada, producción real esperada kg, "
        "pre, pre kg, producció esperada kg, producció esperada, expected kg, expected production, "
        "expected production kg",
    ),
    _appraisal(
        "harvested_on", "fecha_recoleccion, data recol·lecció, data collita, harvested on, harvest date"
    ),
    *(column(titles, Kind.DATE, attribute=f"stages.{stage}") for stage, titles in _STAGES.items()),
    _appraisal("samples_missing", "sin_muestras_testigo, sense mostres testimoni, samples missing"),
    _appraisal("sigpac_wrong", "sigpac_incorrecto, sigpac incorrecte, sigpac wrong"),
    _appraisal("husbandry_pct", "mal_cultivo_pct, mal cultivo, mal conreu, husbandry"),
    *WORK,
)

LOSS = (
    column("riesgo, risc, risk, peril", parse=RISKS),
    column(
        "fecha_siniestro, fecha, data sinistre, data, loss date, date of loss, date", Kind.DATE, parse=_past
    ),
)
CLAIM = (
    field_column(Claim, "notified_on", "fecha_comunicacion, data comunicació, notified on", parse=_past),
)
GUARANTEE = column("garantia, guarantee", parse=GUARANTEES)
EXCLUSION = column("exclusion, exclusió", attribute="exclusion")
DAMAGE = (
    _damage("pct", "dano_pct, daño, daños, % daño, % daños, porcentaje daño, dany, danys, % dany, damage"),
    _damage(
        "affected_area_ha", "superficie_afectada_ha, superficie afectada, affected area ha, affected area"
    ),
    _damage("quality_pct", "dano_calidad_pct, daño calidad, dany qualitat, quality"),
    _damage("fallen_block", "arboles_caidos, arbres caiguts, fallen block"),
    _damage("compensation", "compensacion, compensació, compensation"),
    _damage("deduction", "deduccion, deducció, deduction"),
    *PRUNING,
)
INSTALLATION_DAMAGE = (
    _installation("replacement_value", "valor_reposicion, valor reposició, replacement value"),
    _installation("structural", "dano_estructural, dany estructural, structural"),
    _installation("rebuilt", "se_reconstruye, es reconstrueix, rebuilt"),
    _installation("salvage", "coste_salvamento, cost salvament, salvage"),
    _installation("debris", "coste_desescombro, cost desenrunament, debris"),
    _installation("cover_cost", "coste_cubierta, cost coberta, cover cost"),
    _installation("cover_age_months", "edad_cubierta_meses, edat coberta mesos, cover age months"),
    _installation("cover_life_months", "vida_cubierta_meses, vida coberta mesos, cover life months"),
    _installation("other_cost", "coste_resto, cost resta, other cost"),
)

FINDINGS = (
    _finding("premium_paid", "prima_pagada, premium paid"),
    _finding("premium_due", "prima_debida, prima deguda, premium due"),
    _finding(
        "uninsured_producing_ha",
        "produccion_sin_asegurar_ha, producció sense assegurar ha, uninsured producing ha",
    ),
    _finding(
        "uninsured_seedling_ha",
        "plantones_sin_asegurar_ha, plançons sense assegurar ha, uninsured seedling ha",
    ),
    _finding(
        "misstated_real_area_ha", "superficie_real_dolo_ha, superfície real dol ha, misstated real area ha"
    ),
    _finding("inspection_refused", "inspeccion_impedida, inspecció impedida, inspection refused"),
)
UNINSURED_KIND = column("instalacion_sin_asegurar, instal·lació sense assegurar, uninsured installation")
UNINSURED_VALUE = replace(
    _finding("premium_paid", "valor_sin_asegurar, valor sense assegurar, uninsured value"), attribute=""
)
"""Euros, read as the findings' other amounts are."""

COLUMNS = (
    *(POLICY_NUMBER, PARCEL_NUMBER, *APPRAISAL, *LOSS, *CLAIM, GUARANTEE, *DAMAGE, EXCLUSION),
    *(INSTALLATION_NUMBER, *INSTALLATION_DAMAGE, *FINDINGS, UNINSURED_KIND, UNINSURED_VALUE),
)
