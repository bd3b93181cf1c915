"""An acta's values, from the API's notation to the Spanish text that `file_inspection` reads.

Each is rewritten by the kind of its input, so "12.500" is twelve and a half in a number and
stays as it is in a remark.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from claims.fieldwork.entries import at, typed_parts
from claims.fieldwork.sections import BunchesField, Entry, Group, Section
from claims.fieldwork.visit import Visit
from common.problems import Problem, Refused

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
INPUT_TYPES = ("number", "integer", "numbers", "date", "flag", "choice", "text")


def input_type(field: forms.Field) -> str:
    match field:
        case BunchesField():
            return "numbers"
        case forms.DecimalField():
            return "number"
        case forms.IntegerField():
            return "integer"
        case forms.DateField():
            return "date"
        case forms.BooleanField():
            return "flag"
        case forms.ChoiceField():
            return "choice"
    return "text"


def parts_as_typed(visit: Visit, acta: Mapping[str, Any]) -> Entry:
    """The acta's `parcels`, `installations` and `findings`."""
    typed: Entry = {}
    problems: list[Problem] = []
    for path, given in typed_parts(acta).items():
        try:
            # The service refuses a part that is not of the visit, whatever it holds.
            part = _as_typed(visit.accepted_groups(visit.parts[path]), given) if path in visit.parts else {}
        except Refused as refusal:
            problems += at(path, refusal.problems)
            continue
        name, dot, key = path.partition(".")
        typed[name] = typed.get(name, {}) | {key: part} if dot else part
    if problems:
        raise Refused(problems)
    return typed


def stored_values(groups: list[Group], entry: Entry) -> Entry:
    """A part's stored figures, in a form that can be sent back as it is."""
    fields = Section(groups).fields
    return {
        name: _as_sent(fields[name], value)
        for name, value in _flat(entry)
        if name in fields and value is not False
    }


def _as_sent(field: forms.Field, value: Any) -> Any:
    match input_type(field):
        case "numbers":
            return [f"{Decimal(str(item)):f}" for item in value]
        case "number" | "integer":
            return f"{Decimal(str(value)):f}"
        case "flag":
            return value
    return str(value)


def _as_typed(groups: list[Group], given: Mapping[str, Any]) -> Entry:
    values = list(_flat(given))
    switches = {name: value for name, value in values if isinstance(value, str)}
    # A screen hides the inputs of the methods not chosen; here they would be dropped unseen.
    fields = Section(groups, switches).fields
    needs = {name: group.when for group in groups for name in group.inputs}
    typed, problems = {}, []
    for name, value in values:
        try:
            if name in typed:
                raise Refused(_("Este dato está repetido."))
            if name not in needs:
                raise Refused(_("Este dato no corresponde aquí."))
            if name not in fields:
                raise Refused(_("No corresponde al valor de «%(name)s».") % {"name": needs[name]})
            typed[name] = _typed(fields[name], value)
        except Refused as refusal:
            problems += at(name, refusal.problems)
    if problems:
        raise Refused(problems)
    return typed


def _flat(entry: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in entry.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{name}.")
        elif value not in (None, ""):
            yield f"{prefix}{name}", value


def _typed(field: forms.Field, value: Any) -> str | bool:
    match input_type(field):
        case "number" | "integer":
            return _number(value)
        case "numbers":
            if not isinstance(value, list):
                raise Refused(_("Escriba una lista de números, como [10, 12.5]."))
            return "; ".join(map(_number, value))
        case "date":
            return _day(value)
        case "flag":
            if not isinstance(value, bool):
                raise Refused(_("Escriba true o false."))
            return value
    if not isinstance(value, str):
        raise Refused(_("Escriba un texto, entre comillas."))
    return value


def _number(value: Any) -> str:
    is_number = type(value) in (int, Decimal)
    if not is_number and not (isinstance(value, str) and _NUMBER.fullmatch(value)):
        raise Refused(_("Escriba un número con punto decimal y sin separar los miles, como 1234.56."))
    return str(value).replace(".", ",")


def _day(value: Any) -> str:
    if isinstance(value, str) and _DAY.fullmatch(value):
        with suppress(ValueError):
            return date.fromisoformat(value).isoformat()
    raise Refused(_("Escriba una fecha válida, como 2025-07-31."))
