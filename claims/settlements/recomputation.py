"""Working a stored settlement out again, from its own case and its own tariff version."""

from typing import Any

from claims.engine import Answer, read_case, settle
from claims.models import Settlement
from tariffs.rulebook.steps import as_json
from tariffs.services.rulebooks import rulebook_of


def recompute(settlement: Settlement) -> Answer:
    return settle(rulebook_of(settlement.version), read_case(settlement.case))


def stored_answer(settlement: Settlement) -> dict[str, Any]:
    """The settlement in the shape of the engine's answer."""
    lines = settlement.lines.values("guarantee", "unit", "group", "net", "steps", "farm")
    return {
        "id": settlement.case["id"],
        "net": str(settlement.net),
        "lines": [line | {"net": str(line["net"])} for line in lines],
        "parcels": settlement.parcels,
        "assumptions": settlement.assumptions,
    }


def recomputes_identically(settlement: Settlement) -> bool:
    return as_json(recompute(settlement)) == stored_answer(settlement)
