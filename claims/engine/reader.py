"""From JSON data to a case, or to a refusal that names each faulty field."""

from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from claims.engine.case import Case
from claims.engine.samples import MEASURE_KINDS
from common.problems import Problem, Refused
from common.translation import gettext as _

_CASE = TypeAdapter(Case)

# Case files carry their own answers, for tests.
_IGNORED = ("expect", "working")


def read_case(data: Any) -> Case:
    if isinstance(data, dict):
        data = {name: value for name, value in data.items() if name not in _IGNORED}
    try:
        return _CASE.validate_python(data)
    except ValidationError as invalid:
        errors = invalid.errors()
        # A list whose only item is faulty is also reported as empty, which would mislead.
        errors = [error for error in errors if error["type"] != "too_short" or not error["input"]]
        raise Refused(_problem(error) for error in errors) from None


def _problem(error: ErrorDetails) -> Problem:
    path = "".join(
        f"[{part}]" if isinstance(part, int) else f".{part}"
        for part in error["loc"]
        if not str(part).startswith(("<", "["))
    )
    value = error["input"]
    shown = "" if isinstance(value, dict | list) else str(value)[:60]
    return Problem(_message(error), field=path.lstrip("."), value=shown)


def _message(error: ErrorDetails) -> str:
    context = error.get("ctx", {})
    match error["type"]:
        case "value_error":
            return str(context["error"])
        case "missing":
            return _("falta este campo")
        case "unexpected_keyword_argument":
            return _("campo desconocido")
        case "enum" | "literal_error":
            return _("se espera uno de: %(words)s") % {"words": context["expected"].replace(" or ", ", ")}
        case "union_tag_not_found":
            return _("una medición lleva uno de estos campos: %(fields)s") % {
                "fields": ", ".join(MEASURE_KINDS)
            }
        case "bool_type" | "bool_parsing":
            return _("se espera true o false")
        case "too_short" | "tuple_type":
            return _("se espera una lista con algún elemento")
        case _:
            return _("se espera un objeto con sus campos")
