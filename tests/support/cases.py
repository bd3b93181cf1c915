"""Cases for the engine, as the JSON data that `simulate` reads, and settled with no database.

Every default parcel is 2 ha and 40,000 kg at 0.50 €: 20,000 €, so one point of damage is 200 €.
"""

from functools import cache

import pytest

from claims.engine import read_case, settle
from common.problems import Refused
from tariffs.shipped import shipped_plans

FRUIT, FRUIT_2018, GRAPE, NUTS, PERSIMMON = PLANS = (
    "fruit-2024",
    "fruit-2018",
    "grape-2022",
    "nuts-2021",
    "persimmon-2012",
)

_PARCELS = {
    FRUIT: {"crop": "peach", "province": 25, "comarca": 9},
    FRUIT_2018: {"crop": "peach", "province": 25, "comarca": 9},
    GRAPE: {"crop": "table_grape", "province": 30, "comarca": 4, "cover_until": "2022-10-31"},
    NUTS: {"crop": "walnut", "province": 44, "comarca": 3},
    PERSIMMON: {"crop": "persimmon", "province": 46, "comarca": 8, "cover_until": "2013-12-15"},
}
_FRUIT_OPTIONS = {
    "1": {"farm_deductible": "flat-30"},
    "2": {"hail": "damage-10", "exceptional": "parcel", "farm_deductible": "flat-30"},
    "P": {"hail": "damage-10", "frost": "covered"},
    **{module: {"hail": "damage-10"} for module in ("PM", "3", "3M")},
}
_OPTIONS = {
    FRUIT: _FRUIT_OPTIONS,
    FRUIT_2018: _FRUIT_OPTIONS,
    GRAPE: {
        "2": {"hail": "damage-10", "rain": "parcel"},
        "3": {"hail": "damage-10", "frost": "damage-10"},
        "P": {"hail": "damage-10", "frost": "covered", "rain": "covered"},
    },
}


@cache
def rulebook(plan):
    return shipped_plans()[plan].rulebook()


def on(plan, month_and_day):
    """A date in the plan's harvest year."""
    return f"{shipped_plans()[plan].harvest_year}-{month_and_day}"


def damage(risk, date, pct=None, **fields):
    return {"risk": risk, "date": date, **({} if pct is None else {"pct": pct}), **fields}


def parcel(*damages, **fields):
    """What sets a parcel apart from its plan's default one. A field given as None is left out."""
    return {"damages": list(damages), **fields}


def case(plan, module, *parcels, options=None, **fields):
    """Parcels are named A, B, C…, and the module's choices have defaults. Cover runs from 25 January."""
    usual = {"area_ha": 2, "insured_kg": 40000, "price": "0.50", **_PARCELS[plan]}
    return {
        "id": "case",
        "plan": plan,
        "module": module,
        "options": _given({**_OPTIONS.get(plan, {}).get(module, {}), **(options or {})}),
        "cover_from": on(plan, "01-25"),
        "parcels": [_given({"id": chr(ord("A") + n), **usual, **own}) for n, own in enumerate(parcels)],
        **fields,
    }


def _given(fields):
    return {name: value for name, value in fields.items() if value is not None}


def settled(data):
    return settle(rulebook(data["plan"]), read_case(data))


def net(data):
    return str(settled(data).net)


def paid(answer):
    """The lines above zero, by unit and group."""
    return {(line.unit, line.group): str(line.net) for line in answer.lines if line.net}


def only_damage(data):
    """The report on the case's single damage."""
    (report,) = (report for assessed in settled(data).parcels for report in assessed.damages)
    return report


def rules(explained):
    """The rules applied to a line, a parcel or a damage, in order."""
    return [step.rule for step in explained.steps]


def step_of(explained, rule):
    (found,) = (step for step in explained.steps if step.rule == rule)
    return found


def problems(data):
    with pytest.raises(Refused) as refusal:
        settled(data)
    return refusal.value.problems
