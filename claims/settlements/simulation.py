"""Settling a case that is not stored, and an answer as other programs read it."""

from collections.abc import Container
from decimal import Decimal
from typing import Any

from django.utils import timezone

from claims.doubts.in_case import doubts_in_case
from claims.doubts.in_case.comarcas import Place
from claims.doubts.in_case.trial import Trial
from claims.doubts.wording import doubt_as_data
from claims.engine import read_case
from claims.explaining.steps import worded
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.steps import as_json
from tariffs.services.rulebooks import current_versions, rulebook_of, unknown_plan


def published_rulebooks() -> dict[str, Rulebook]:
    return {version.plan.code: rulebook_of(version) for version in current_versions().values()}


def simulate(
    data: Any, books: dict[str, Rulebook], comarcas: Container[Place] | None = None
) -> dict[str, Any]:
    """With `comarcas`, any other is doubted."""
    case = read_case(data)
    if case.plan not in books:
        raise unknown_plan(case.plan, books)
    trial = Trial(books[case.plan], case)
    doubts = [
        doubt_as_data(doubt.code, as_json(doubt.facts), doubt.at_stake)
        for doubt in doubts_in_case(trial, today=timezone.localdate(), comarcas=comarcas)
    ]
    return explained(as_json(trial.answer)) | {"id": id_of(data), "doubts": doubts}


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
