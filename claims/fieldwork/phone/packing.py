"""JSON in which whatever repeats is written once. The phone's `rules.js` reads it back."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

from common.exact import exact_text


def packed(root: Mapping[str, Any]) -> list[Any]:
    """Every distinct list and mapping, after its members and with `root` last.

    A JSON number is the place of an earlier one, because figures travel as exact text.
    A key whose value is None is left out.
    """
    places: dict[str, int] = {}
    seen: dict[int, int] = {}
    shared: list[Any] = []

    def member(value: Any) -> Any:
        if not isinstance(value, Mapping | list | tuple):
            return _plain(value)
        if id(value) not in seen:
            item: Any
            if isinstance(value, Mapping):
                item = {str(name): member(each) for name, each in value.items() if each is not None}
            else:
                item = [member(each) for each in value]
            # By its text, since True and 1 are equal.
            seen[id(value)] = places.setdefault(repr(item), len(shared))
            if len(places) > len(shared):
                shared.append(item)
        return seen[id(value)]

    member(root)
    return shared


def _plain(value: Any) -> str | bool:
    if isinstance(value, bool):
        return value
    if isinstance(value, Rational | Decimal):
        return exact_text(Fraction(str(value)))
    return value.isoformat() if isinstance(value, date) else str(value)
