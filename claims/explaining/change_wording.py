"""A change between two cases, in the reader's language."""

import re
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import FieldDoesNotExist
from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from claims.explaining.changes import Change
from claims.explaining.measures import measure_in_words
from claims.models import Appraisal, Claim, Damage, Findings, InstallationDamage
from common import formats
from policies.models import Declaration, Installation, InsuredParcel
from tariffs.rulebook.vocabulary import Destination, GrowthStage, Guarantee, Option, Risk, Training, Work

_MODELS: tuple[type[Model], ...] = (
    *(Damage, Appraisal, InsuredParcel, InstallationDamage, Installation, Findings, Declaration, Claim),
)
# What a case says and no model's field names.
_LABELS = {
    "date": gettext_noop("Fecha del siniestro"),
    "sigpac_missing": gettext_noop("Sin referencia SIGPAC válida"),
    "late_raise": gettext_noop("Aumento posterior al siniestro"),
    "next_policy_from": gettext_noop("Toma de efecto de la póliza siguiente"),
    "pruning.date": gettext_noop("Fecha de la poda"),
    "pruning.quantity_pct": gettext_noop("Daño en cantidad que obligó a podar (%)"),
    "work.kind": gettext_noop("Labor"),
    "work.due_on": gettext_noop("Fecha en que tocaba"),
    "work.done": gettext_noop("Se hizo"),
    "work.needless": gettext_noop("No hacía falta"),
    "work.quantity_pct": gettext_noop("Daño en cantidad anterior"),
    "work.cost": gettext_noop("Coste de la labor (€)"),
    "work.max_price_with": gettext_noop("Precio máximo con la labor (€/kg)"),
    "work.max_price_without": gettext_noop("Precio máximo sin la labor (€/kg)"),
}
_TERMS = {
    "risk": Risk,
    "guarantee": Guarantee,
    "destination": Destination,
    "training": Training,
    "work.kind": Work,
}
_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_NUMBER = re.compile(r"-?[0-9]+([./][0-9]+)?")


def change_in_words(change: Change, names: Mapping[str, str] | None = None) -> str:
    """`names` are the plan's, for the codes of crops, choices and the like."""
    if change.name:
        sides = change.before, change.after
        blank = _("No") if any(side is True for side in sides) else _("«sin dato»")
        before, after = (blank if side is None else _value(change.name, side, names or {}) for side in sides)
        words = {"fact": _label(change.name, names or {}), "before": before, "after": after}
        what = _("%(fact)s pasa de %(before)s a %(after)s") % words
    else:
        record = change.after or change.before
        size = _("daño del %(pct)s") % {"pct": formats.percent(record["pct"])} if record.get("pct") else ""
        what = ", ".join(filter(None, (_("se añade") if change.after else _("se quita"), size)))
    return capfirst(": ".join(filter(None, (place_in_words(change.where), what)))) + "."


def place_in_words(where: Mapping[str, Any]) -> str:
    parts = []
    if "installation" in where:
        parts.append(_("instalación %(id)s") % {"id": where["installation"]})
    elif "parcel" in where:
        parts.append(_("parcela %(id)s") % {"id": where["parcel"]})
    if "risk" in where:
        words = {"risk": Risk(where["risk"]).label.lower(), "day": formats.day(where["loss_on"])}
        in_plantation = where["guarantee"] == Guarantee.PLANTATION
        wording = _("%(risk)s del %(day)s en la plantación") if in_plantation else _("%(risk)s del %(day)s")
        parts.append(wording % words)
    return ", ".join(parts)


def field_label(name: str) -> str:
    for model in _MODELS:
        try:
            return str(model._meta.get_field(name).verbose_name)  # type: ignore[union-attr]
        except (FieldDoesNotExist, AttributeError):
            continue
    return name


def _label(name: str, names: Mapping[str, str]) -> str:
    group, _dot, key = name.rpartition(".")
    if name in _LABELS:
        label = _(_LABELS[name])
    elif group == "stages":
        label = GrowthStage(key).label
    elif group == "options":
        label = Option(key).label
    elif group.endswith("uninsured_installations"):
        label = _("Sin asegurar: %(kind)s") % {"kind": names.get(key, key)}
    else:
        label = field_label(key)
    return f"«{capfirst(label)}»"


def _value(name: str, value: Any, names: Mapping[str, str]) -> str:
    if value is True:
        return _("Sí")
    if name == "measure":
        return f"«{measure_in_words(value)}»"
    if name in _TERMS:
        return _TERMS[name](value).label
    if _DAY.fullmatch(text := str(value)):
        return formats.day(text)
    return formats.number(text, places=6) if _NUMBER.fullmatch(text) else names.get(text, text)
