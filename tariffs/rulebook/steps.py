"""A rule applied, as data. Settlements and underwriting both explain themselves in these."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import orjson

from common.exact import exact_text
from tariffs.rulebook.rows import Row
from tariffs.rulebook.vocabulary import Basis


@dataclass(slots=True)
class Step:
    """An input's name ends in its unit: `_pct`, `_eur`, `_price`, `_kg`, `_ha`, `_on`."""

    rule: str
    clause: str
    basis: Basis
    inputs: dict[str, Any]
    result: Fraction | Decimal | None


def step(rule: str, source: Row, result: Fraction | Decimal | None = None, /, **inputs: Any) -> Step:
    return Step(rule, source.clause, source.basis, inputs, result)


def json_text(value: Any) -> str:
    """Steps, or any dataclass that holds them, with their numbers as exact text."""
    return orjson.dumps(value, default=_number_text).decode()


def as_json(value: Any) -> Any:
    return orjson.loads(json_text(value))


def _number_text(number: Fraction | Decimal) -> str:
    return str(number) if isinstance(number, Decimal) else exact_text(number)
