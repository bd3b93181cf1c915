"""A settlement's stored steps, in the reader's language."""

from collections.abc import Callable
from typing import Any

from claims.engine.cover import Insured
from claims.explaining.wording import WORDING
from common import formats
from common.translation import gettext as _
from tariffs.rulebook.phrasebook import Phrasebook, StepData, WordedStep
from tariffs.rulebook.texts import plan_text
from tariffs.rulebook.vocabulary import Destination, Finding, Risk, Work


def _damages(damages: list[list[str]]) -> str:
    wording = _("%(pct)s por %(risk)s del %(day)s")
    return " + ".join(
        wording % {"pct": formats.percent(pct), "risk": Risk(risk).label.lower(), "day": formats.day(day)}
        for risk, day, pct in damages
    )


def _groups(groups: list[list[Any]]) -> str:
    wording = _("%(group)s: %(count)d al %(loss)s")
    return "; ".join(
        wording % {"group": group, "count": count, "loss": formats.percent(loss)}
        for group, count, loss in groups
    )


def _insured(kind: str) -> str:
    return {
        Insured.PRINCIPAL: _("por los daños que cubre solo el seguro principal"),
        Insured.WITH_COMPLEMENTARY: _("por los daños que cubre también el complementario"),
        Insured.BACKDATED: _("por los daños anteriores a la renovación"),
    }[Insured(kind)]


_BY_NAME: dict[str, Callable[[Any], str]] = {
    "risk": lambda code: Risk(code).label,
    "finding": lambda code: Finding(code).label,
    "destination": lambda code: Destination(code).label,
    "work": lambda code: Work(code).label,
    "insured": _insured,
    "damages": _damages,
    "groups": _groups,
    "parcels": ", ".join,
    "module": str,
    "reason": plan_text,
}


worded = Phrasebook(WORDING, _BY_NAME).word


def reason_for_nothing(steps: list[StepData]) -> WordedStep:
    """The step at which a line that pays nothing lost the last of its amount."""
    return worded(next(step for step in reversed(steps[:-1]) if step["inputs"].get("amount_eur") != "0"))
