"""Putting a stored step into the reader's language."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from common import formats
from common.translation import gettext
from tariffs.rulebook.texts import citation
from tariffs.rulebook.vocabulary import Basis

StepData = dict[str, Any]
Formatter = Callable[[Any], str]
Wording = tuple[str, Formatter | None]
"""A rule's sentence, marked for translation, and how to show its result."""

_BY_UNIT: dict[str, Formatter] = {
    "pct": formats.percent,
    "eur": formats.euros,
    "price": formats.price,
    "kg": formats.kilos,
    "ha": formats.hectares,
    "on": formats.day,
}


@dataclass(frozen=True, slots=True)
class WordedStep:
    rule: str
    text: str
    result: str
    clause: str
    basis: Basis


@dataclass(frozen=True)
class Phrasebook:
    """Stored steps name their rules for good: reword a sentence freely, but never drop a rule."""

    rules: Mapping[str, Wording]
    inputs: Mapping[str, Formatter] = field(default_factory=dict)
    """How to show the inputs that are not numbers or dates."""

    def word(self, step: StepData) -> WordedStep:
        sentence, unit = self.rules[step["rule"]]
        shown = {name: self._formatter(name)(value) for name, value in step["inputs"].items()}
        result = unit(step["result"]) if unit and step["result"] is not None else ""
        return WordedStep(
            step["rule"], gettext(sentence) % shown, result, citation(step["clause"]), Basis(step["basis"])
        )

    def _formatter(self, name: str) -> Formatter:
        return self.inputs.get(name) or _BY_UNIT.get(name.rpartition("_")[2], formats.number)
