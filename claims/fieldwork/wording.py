"""An acta's frozen content, arranged and worded for reading on a page or on paper."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from claims.explaining.measures import measure_in_words
from claims.explaining.steps import worded
from claims.models.inspections import CropState
from common.formats import day, euros, hectares, kilos, number, percent, price
from tariffs.rulebook.texts import plan_text
from tariffs.rulebook.vocabulary import GrowthStage, Guarantee, Risk, Work

Data = dict[str, Any]
Facts = list[tuple[StrOrPromise, StrOrPromise]]


@dataclass(frozen=True)
class _Fact:
    key: str
    label: StrOrPromise
    shown: Callable[[Any], str] = str


def _yes(_flag: bool) -> str:
    return str(_("Sí"))


_PARCEL = (
    _Fact("crop_state", _("Estado del cultivo"), lambda code: str(CropState(code).label)),
    _Fact("estimated_pct", _("Daño estimado"), percent),
    _Fact("max_loss_pct", _("Pérdida máxima"), percent),
    _Fact("expected_harvest_on", _("Recolección prevista"), day),
    _Fact("harvested_on", _("Recolección"), day),
    _Fact("minimum_sample", _("Muestra mínima de la norma")),
    _Fact("samples_missing", _("Faltan muestras testigo"), _yes),
    _Fact("sigpac_wrong", _("Referencia SIGPAC errónea"), _yes),
    _Fact("husbandry_pct", _("Reducción por mal cultivo"), percent),
)
_POLICY = (
    _Fact("variety", _("Variedad")),
    _Fact("variety_group", _("Grupo varietal")),
    _Fact("age_years", _("Edad de la plantación (años)")),
    _Fact("zone", _("Zona de helada")),
    _Fact("recinto", _("Recinto")),
)
_WORK = (
    _Fact("due_on", _("Fecha en que tocaba"), day),
    _Fact("needless", _("No hacía falta"), _yes),
    _Fact("quantity_pct", _("Daño en cantidad anterior"), percent),
    _Fact("cost", _("Coste de la labor"), euros),
    _Fact("max_price_with", _("Precio máximo con la labor"), price),
    _Fact("max_price_without", _("Precio máximo sin la labor"), price),
)
_DAMAGE = (
    _Fact("final_kg", _("Producción final aforada"), kilos),
    _Fact("quality_pct", _("Parte que es de calidad"), percent),
    _Fact("affected_area_ha", _("Superficie afectada"), hectares),
    _Fact("fallen_block", _("Bloque de árboles caídos"), _yes),
    _Fact("compensation", _("Compensación"), euros),
    _Fact("deduction", _("Deducción"), euros),
)
_TREES = (
    _Fact("sampled", _("Árboles muestreados"), number),
    _Fact("dead", _("Muertos"), number),
    _Fact("pruned", _("Podados"), number),
)
_PRUNING = (_Fact("date", _("Poda"), day), _Fact("quantity_pct", _("Daño en cantidad"), percent))
_INSTALLATION = (
    _Fact("capital", _("Capital asegurado"), euros),
    _Fact("replacement_value", _("Valor de reposición a nuevo"), euros),
    _Fact("structural", _("Daño estructural"), _yes),
    _Fact("rebuilt", _("Se reconstruye"), _yes),
    _Fact("cover_cost", _("Material de cubierta"), euros),
    _Fact("cover_age_months", _("Edad de la cubierta (meses)"), number),
    _Fact("cover_life_months", _("Vida útil de la cubierta (meses)"), number),
    _Fact("other_cost", _("Resto de elementos"), euros),
    _Fact("salvage", _("Extinción y salvamento"), euros),
    _Fact("debris", _("Desescombro"), euros),
    _Fact("exclusion_reason", _("Excluido por"), plan_text),
)
_FINDINGS = (
    _Fact("inspection_refused", _("Se impidió la inspección"), _yes),
    _Fact("uninsured_producing_ha", _("En producción sin asegurar"), hectares),
    _Fact("uninsured_seedling_ha", _("De plantones sin asegurar"), hectares),
    _Fact("misstated_real_area_ha", _("Superficie real, declarada mal con dolo"), hectares),
    _Fact("premium_paid", _("Prima pagada"), euros),
    _Fact("premium_due", _("Prima que correspondía"), euros),
)


def worded_acta(content: Data) -> Data:
    return content | {
        "risk": Risk(content["claim"]["risk"]).label,
        "parcels": [_parcel(parcel) for parcel in content["parcels"]],
        "installations": [
            item | {"facts": _facts(item, _INSTALLATION)} for item in content.get("installations", ())
        ],
        "findings": _findings(content.get("findings", {})),
    }


def _facts(data: Data, wanted: tuple[_Fact, ...]) -> Facts:
    """A zero is a finding, and is shown; a blank or an unticked box is not."""
    given = ((fact, data.get(fact.key)) for fact in wanted)
    return [
        (fact.label, fact.shown(value))
        for fact, value in given
        if value is not False and value not in (None, "")
    ]


def _parcel(parcel: Data) -> Data:
    stages = parcel.get("stages", {})
    facts = [
        *_productions(parcel),
        *((stage.label, day(stages[stage])) for stage in GrowthStage if stage in stages),
        *_facts(parcel, _PARCEL),
    ]
    if work := parcel.get("work"):
        facts.append((Work(work["kind"]).label, _("Se hizo") if work.get("done") else _("No se hizo")))
        facts += _facts(work, _WORK)
    policy = parcel.get("policy", {})
    policy = policy | {"variety": policy.get("variety_name", policy.get("variety"))}
    return parcel | {
        "facts": facts,
        "policy": _facts(policy, _POLICY),
        "damages": [_damage(damage) for damage in parcel.get("damages", ())],
    }


def _productions(parcel: Data) -> Iterator[tuple[StrOrPromise, str]]:
    yield _("Superficie"), hectares(parcel["area_ha"])
    result = parcel.get("result", {})
    if "seedlings" in parcel:
        yield _("Plantones asegurados"), number(parcel["seedlings"])
        if result:
            yield _("Plantones que quedan"), number(result["final"])
        return
    productions = (
        (_("Producción asegurada"), parcel.get("insured_kg")),
        (_("Producción real esperada"), result.get("expected", parcel.get("expected_kg"))),
        (_("Producción real final"), result.get("final")),
    )
    yield from ((label, kilos(kg)) for label, kg in productions if kg is not None)


def _damage(damage: Data) -> Data:
    shown, worked_out = damage.get("shown_pct"), damage["result"]["pct"]
    return {
        "guarantee": Guarantee(damage["guarantee"]).label,
        "pct": shown or worked_out,
        "worked_out": worked_out if shown and Fraction(shown) != Fraction(worked_out) else None,
        "was_not_shown": "shown_pct" in damage and shown is None,
        "covered": damage["result"]["covered"],
        "count": measure_in_words(damage["measure"]) if "measure" in damage else "",
        "facts": [
            *_facts(damage.get("trees", {}), _TREES),
            *_facts(damage, _DAMAGE),
            *_facts(damage.get("pruning", {}), _PRUNING),
        ],
        "steps": [worded(step) for step in damage["result"]["steps"]],
    }


def _findings(findings: Data) -> Facts:
    uninsured = findings.get("uninsured_installations", {})
    return [
        *_facts(findings, _FINDINGS),
        *(
            (_("Sin asegurar: %(kind)s") % {"kind": plan_text(kind)}, euros(value))
            for kind, value in uninsured.items()
        ),
    ]
