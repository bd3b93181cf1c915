from datetime import date
from decimal import Decimal
from typing import Any


def to_json(value: Any) -> Any:
    """A decimal or a date as the text that a JSON field keeps; anything else as it is."""
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return value.isoformat() if isinstance(value, date) else value
