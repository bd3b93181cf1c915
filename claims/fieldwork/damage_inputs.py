"""The ways of appraising a damage that a plan allows, and the inputs of each."""

from decimal import Decimal
from enum import StrEnum
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from claims.fieldwork.form_fields import past_day_input, percent_input
from claims.fieldwork.fruit_groups import group_hints, other_tables_hint
from claims.fieldwork.sections import (
    BunchesField,
    CounterField,
    Group,
    Inputs,
    amount_input,
    model_inputs,
    needed,
    under,
)
from claims.models import Damage
from common.admin.forms import select
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import Row
from tariffs.rulebook.texts import plan_text
from tariffs.rulebook.vocabulary import BunchPhase, Guarantee


class Method(StrEnum):
    TYPED = "pct"
    FINAL = "final_kg"
    FRUIT = "groups"
    BUNCHES = "bunches"
    TREES = "trees"
    TREE_SHARES = "dead_pct"
    NEXT_CROP = "next_final_kg"


def concerns(row: Row, **facts: Any) -> bool:
    return all(fact in row.when.get(name, [fact]) for name, fact in facts.items())


def exclusions(book: Rulebook, risk: str) -> dict[str, str]:
    branches = book["exclusions"].branches.items()
    return {
        code: plan_text(row["reason"])
        for code, rows in branches
        for row in reversed(rows)
        if concerns(row, risk=risk)
    }


def exclusion_input(book: Rulebook, risk: str) -> Inputs:
    return {"exclusion": select(_("Exclusión"), exclusions(book, risk), required=False)}


def damage_groups(book: Rulebook, guarantee: Guarantee, *, risk: str, crop: str) -> list[Group]:
    if guarantee is Guarantee.PRODUCTION:
        title, methods = _("Daño en la producción"), _production_methods(book, risk, crop)
    else:
        title, methods = _("Daño en la plantación"), _plantation_methods(book, risk, crop)
    labels = {method.value: label for method, (label, _inputs) in methods.items()}
    switch = f"{guarantee}.method"

    def group(inputs: Inputs, *when: str, title: str = "") -> Group:
        return Group(title, under(guarantee, inputs), switch, when, folded=bool(title))

    adjustments = model_inputs(Damage, "compensation", "deduction", "fallen_block") | exclusion_input(
        book, risk
    )
    if book["pruning_costs"].rows:
        adjustments["pruning.date"] = past_day_input(_("Fecha de la poda"))
        adjustments["pruning.quantity_pct"] = percent_input(_("Daño en cantidad que obligó a podar (%)"))
    groups = [Group(title, {switch: select(_("Cómo se tasa"), labels, required=False)})]
    groups += [group(inputs, method) for method, (_label, inputs) in methods.items()]
    if Method.FRUIT in methods:
        groups.append(group(_fruit_details(book, risk, crop), Method.FRUIT, title=_("Tabla y factor K")))
    if Method.TREES in methods:
        flags = {"spread": _("Repartidos por toda la parcela"), "uprooted": _("La plantación se arranca")}
        inputs = {name: _flag(label) for name, label in flags.items()}
        groups.append(group(under("measure", inputs), Method.TREES, Method.TREE_SHARES))
    return [
        *groups,
        group(model_inputs(Damage, "affected_area_ha"), *labels),
        group(adjustments, *labels, title=_("Compensaciones, deducciones y exclusión")),
    ]


def _flag(label: str) -> forms.Field:
    return forms.BooleanField(label=label, required=False)


def _typed(*names: str) -> tuple[str, Inputs]:
    inputs = model_inputs(Damage, "pct", *names)
    needed(inputs["pct"])
    return _("Escribir el porcentaje"), inputs


def _fruit_tables(book: Rulebook, risk: str, crop: str) -> dict[str, str]:
    branches = book["fruit_samples"].branches.items()
    return {
        code: plan_text(row["name"])
        for code, rows in branches
        for row in rows
        if concerns(row, risk=risk, crop=crop)
    }


def _production_methods(book: Rulebook, risk: str, crop: str) -> dict[Method, tuple[str, Inputs]]:
    methods = {}
    if _fruit_tables(book, risk, crop):
        inputs: Inputs = {
            f"groups.{name}": CounterField(_("Grupo %(name)s") % {"name": name}, hint)
            for name, hint in group_hints(book, risk, crop).items()
        }
        inputs["quantity_pct"] = percent_input(_("Frutos perdidos en cantidad (%)"))
        methods[Method.FRUIT] = _("Contar frutos"), under("measure", inputs)
    if book["bunch_tables"].rows:
        inputs = {
            "phase": select(_("Fase del racimo"), dict(BunchPhase.choices())),
            "bunches": BunchesField(
                label=_("Pérdida de cada racimo (%)"), widget=forms.Textarea({"rows": 2})
            ),
            "berries": amount_input(_("Granos por racimo")),
        }
        methods[Method.BUNCHES] = _("Contar racimos"), under("measure", inputs)
    final = amount_input(
        _("Producción final (kg)"),
        required=True,
        help_text=_("De toda la parcela. Se descuenta lo ya tasado en cantidad por otros siniestros."),
    )
    return methods | {
        Method.TYPED: _typed("quality_pct"),
        Method.FINAL: (_("Por la producción final"), {"final_kg": final}),
    }


def _fruit_details(book: Rulebook, risk: str, crop: str) -> Inputs:
    tables = _fruit_tables(book, risk, crop)
    inputs = {
        "table": select(_("Tabla"), tables, required=False, help_text=other_tables_hint(book, risk, crop)),
        "k": amount_input(
            _("Factor K"), places=4, max_value=1, help_text=_("Según el estado del cultivo. En blanco, 1.")
        ),
        "hit_pct": percent_input(
            _("Frutos tocados (%)"), help_text=_("En blanco, los que no son del grupo A.")
        ),
    }
    if any(row["group_a_max"] and concerns(row, crop=crop) for row in book["fruit_samples"].rows):
        inputs["group_a_pct"] = percent_input(_("Pérdida del grupo A, para industria (%)"))
    return under("measure", inputs)


def _plantation_methods(book: Rulebook, risk: str, crop: str) -> dict[Method, tuple[str, Inputs]]:
    methods = {}
    if book["tree_losses"].rows:
        kinds = {"sound": _("Sanos"), "dead": _("Muertos"), "pruned": _("Podados")}
        counters: Inputs = {name: CounterField(label) for name, label in kinds.items()}
        methods[Method.TREES] = _("Contar árboles"), under("trees", counters)
        shares = {
            "dead_pct": needed(percent_input(_("Árboles muertos (%)"))),
            "pruned_pct": percent_input(_("Árboles podados (%)")),
        }
        methods[Method.TREE_SHARES] = _("Porcentaje de árboles"), under("measure", shares)
    if any(concerns(row, risk=risk, crop=crop) for row in book["next_crop"].rows):
        of_area = _("De la superficie afectada.")
        inputs = {
            "next_final_kg": amount_input(_("Cosecha siguiente (kg)"), required=True, help_text=of_area),
            "next_lost_kg": amount_input(_("Perdido en esa cosecha (kg)"), help_text=of_area),
            "reference_kg": amount_input(
                _("Cosecha de referencia (kg)"), min_value=Decimal("0.01"), help_text=of_area
            ),
            "defoliation_pct": percent_input(_("Defoliación (%)")),
            "wound_ratio": amount_input(_("Heridas (cm por cm de ramo)"), places=4),
            "effects_verified": _flag(_("Efectos comprobados en la madera")),
        }
        methods[Method.NEXT_CROP] = _("Por la cosecha siguiente"), under("measure", inputs)
    return methods | {Method.TYPED: _typed()}
