"""A rule applied, as data. Settlements and underwriting both explain themselves in these."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from msgspec import Struct, json

from common.exact import exact_text
from tariffs.rulebook.rows import Row
from tariffs.rulebook.vocabulary import Basis


class Step(Struct, gc=False):
    """An input's name ends in its unit: `_pct`, `_eur`, `_price`, `_kg`, `_ha`, `_on`."""

    rule: str
    clause: str
    basis: Basis
    inputs: dict[str, Any]
    result: Fraction | Decimal | None


def step(rule: str, source: Row, result: Fraction | Decimal | None = None, /, **inputs: Any) -> Step:
    return Step(rule, source.clause, source.basis, inputs, result)


# Decimals and dates it writes by itself; any other number is a fraction.
_ENCODER = json.Encoder(enc_hook=exact_text)


def json_text(value: Any) -> str:
    """Steps, or any record that holds them, with their numbers as exact text."""
    return _ENCODER.encode(value).decode()


def as_json(value: Any) -> Any:
    return json.decode(_ENCODER.encode(value))
