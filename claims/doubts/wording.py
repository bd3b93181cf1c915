"""Doubts in the reader's language."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext

from claims.doubt_codes import KIND_OF, Code
from claims.explaining.change_wording import change_in_words, field_label, place_in_words
from claims.explaining.changes import Change
from claims.models import Doubt
from common import formats
from common.stored_words import translate_stored
from common.translation import gettext_noop as _
from tariffs.rulebook.phrasebook import Phrasebook, StepData, WordedStep
from tariffs.rulebook.tables.sampling import SampleUnit
from tariffs.rulebook.texts import plan_text
from tariffs.rulebook.vocabulary import BunchPhase, GrowthStage

_SENTENCES = {
    "stage_missing": _("falta la fecha de «%(stage)s», y el importe depende de ella."),
    "field_missing": _("falta el dato «%(field)s», y el importe depende de él."),
    "ceiling_missing": _(
        "el daño puede ser temprano, y sin la edad y la variedad no se conoce su rendimiento máximo."
    ),
    "recinto_missing": _("la referencia %(sigpac)s no indica el recinto."),
    "wrong_phase": _("se tasó en la fase «%(phase)s», y por su fecha corresponde «%(due_phase)s»."),
    "pruning_on_slight_damage": _(
        "la poda se justifica con un daño del %(quantity_pct)s, y el tasado es del %(damage_pct)s."
    ),
    "spread_on_part": _(
        "los árboles constan repartidos por la parcela, y el daño ocupa %(affected_ha)s de %(area_ha)s."
    ),
    "small_sample": _("el conteo es de %(counted)s, y la norma pide %(least)s %(unit)s."),
    "price_outside": _(
        "el precio es de %(unit_price)s, y el plan admite de %(lowest_price)s a %(highest_price)s."
    ),
    "yield_above": _("asegura %(insured_kg)s, y el plan admite %(allowed_kg)s."),
    "end_not_offered": _("las garantías terminan el %(ends_on)s, y los finales elegibles son: %(days)s."),
    "not_offered": _("no consta que cumpla lo que exige el plan. %(reason)s."),
    "too_young": _("la plantación tiene %(age)s años, y su producción se asegura desde los %(least)s."),
    "capital_outside": _(
        "el capital, %(capital_eur)s, no está entre %(lowest_price)s y %(highest_price)s por %(size)s."
    ),
    "unknown_comarca": _("su provincia no tiene la comarca %(comarca)s, y la comarca decide la explotación."),
    "two_comarcas": _("está en la comarca %(comarca)s, y otras parcelas del municipio %(town)s, en otra."),
    "insured_twice": _("el mismo asegurado la tiene también en la póliza %(policy)s, como parcela %(twin)s."),
    "repeated_parcel": _("tiene el recinto, el cultivo, la superficie y la cantidad de la parcela %(twin)s."),
    "repeated_loss": _("hay otro daño del mismo riesgo el %(earlier_on)s, y pueden ser uno solo."),
    "may_correct": _("un fichero lo añadió sin decir si corrige a %(reference)s, del %(earlier_on)s."),
    "paid_last_season": _(
        "la póliza %(policy)s lo indemniza en %(reference)s. Rectifique aquella y anote antes su reintegro."
    ),
    "unlike_acta": _("%(change)s Difiere del acta firmada.%(stamp)s"),
    "unlike_shown": _("al firmar se mostró un daño del %(shown_pct)s, y el cálculo da el %(damage_pct)s."),
    "kilos_omitted": _(
        "un acta de %(reference)s anotó %(expected_kg)s esperados, y se liquida con los asegurados."
    ),
    "acta_kept": _("el siniestro %(reference)s tiene un acta firmada que no se pudo aplicar."),
    "raised": _("%(change)s Ya había ocurrido un siniestro.%(stamp)s"),
    "not_harvested": _("no consta su recolección, y sus garantías duran hasta el %(ends_on)s."),
    "plantation_covered": _("las garantías de la plantación duran hasta el %(ends_on)s."),
    "uncollected": _("el recibo %(receipt)s, de %(amount_eur)s, no se ha cobrado."),
    "claim_reopened": _("el siniestro %(reference)s se ha reabierto.%(stamp)s"),
    "claim_disputed": _("el siniestro %(reference)s se ha llevado a tasación contradictoria.%(stamp)s"),
    "sent_back": _("«%(remark)s».%(stamp)s"),
    "unchecked": _(
        "una comprobación ha fallado, quizá por un hueco en las tablas del plan. Revise la póliza."
    ),
}
# They only say where a fact is, or tell it from another.
_UNWORDED = ("parcel", "installation", "risk", "guarantee", "sizes", "claim", "charge", "kept")


def _stamp(stamp: dict[str, Any] | None) -> str:
    if not stamp:
        return ""
    at = timezone.localtime(datetime.fromisoformat(stamp["at"]))
    how = translate_stored(stamp["how"] or "")
    return f" ({', '.join(filter(None, (stamp['by'], f'{at:%d/%m/%Y %H:%M}', how)))})"


_PHRASEBOOK = Phrasebook(
    {rule: (sentence, None) for rule, sentence in _SENTENCES.items()},
    {
        **dict.fromkeys(
            (*_UNWORDED, "sigpac", "town", "policy", "receipt", "reference", "remark", "size"), str
        ),
        **dict.fromkeys(("phase", "due_phase"), lambda code: BunchPhase(code).label),
        "stage": lambda code: GrowthStage(code).label,
        "field": lambda name: capfirst(field_label(name)),
        "unit": lambda code: SampleUnit(code).label,
        "days": lambda days: ", ".join(map(formats.day, days)),
        "reason": plan_text,
        "change": lambda change: change_in_words(Change(**change)),
        "stamp": _stamp,
    },
)


def fact_in_words(fact: StepData) -> WordedStep:
    worded, inputs = _PHRASEBOOK.word(fact), fact["inputs"]
    place = "" if "change" in inputs or "claim" in inputs else place_in_words(inputs)
    return replace(worded, text=capfirst(": ".join(filter(None, (place, worded.text)))))


def doubt_in_brief(doubt: Doubt) -> str:
    words = {"doubt": Code(doubt.code).label, "amount": formats.euros(doubt.at_stake)}
    return gettext("Reparo abierto: %(doubt)s (%(amount)s en duda).") % words


def doubt_as_data(code: str, facts: Iterable[StepData], at_stake: object) -> dict[str, Any]:
    """As other programs read it. Its clause is that of its first fact."""
    worded = [fact | {"text": fact_in_words(fact).text} for fact in facts]
    return {
        "code": code,
        "kind": KIND_OF[Code(code)].value,
        "text": Code(code).label,
        "clause": worded[0]["clause"],
        "at_stake": str(at_stake),
        "facts": worded,
    }
