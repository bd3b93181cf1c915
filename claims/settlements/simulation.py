"""Settling a case that is not stored, and an answer as other programs read it."""

from decimal import Decimal
from typing import Any

from claims.engine import read_case, settle
from claims.explaining.steps import worded
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.steps import as_json
from tariffs.services.rulebooks import current_versions, rulebook_of, unknown_plan


def published_rulebooks() -> dict[str, Rulebook]:
    return {version.plan.code: rulebook_of(version) for version in current_versions().values()}


def simulate(data: Any, books: dict[str, Rulebook]) -> dict[str, Any]:
    case = read_case(data)
    if case.plan not in books:
        raise unknown_plan(case.plan, books)
    return explained(as_json(settle(books[case.plan], case))) | {"id": id_of(data)}


def explained(answer: dict[str, Any]) -> dict[str, Any]:
    """Every step gains its `text`, and the lines that pay nothing are set apart."""
    damages = [damage for parcel in answer["parcels"] for damage in parcel["damages"]]
    for part in (*answer["lines"], *answer["parcels"], *damages):
        for step in part["steps"]:
            step["text"] = worded(step).text
    return {
        **answer,
        "lines": [line for line in answer["lines"] if Decimal(line["net"])],
        "unpaid_lines": [line for line in answer["lines"] if not Decimal(line["net"])],
    }


def id_of(data: Any) -> str | int | None:
    found = data.get("id") if isinstance(data, dict) else None
    return found if isinstance(found, str | int) else None
