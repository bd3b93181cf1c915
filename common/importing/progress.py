"""Whoever is waiting for an import: they may say what its columns mean, and hear how it goes.

It travels in a context variable, so that no importer has to pass it along.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext as _

from common.importing.questions import Question
from common.problems import Problem, Refused
from common.tables import Column

_LISTED_QUESTIONS = 100


@dataclass(frozen=True, slots=True)
class Layout:
    """`known` has the file's title for each column found, `unknown` its other titles, `absent` the rest."""

    known: dict[str, str] = field(default_factory=dict)
    unknown: list[str] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)
    asks_decimal_mark: bool = False
    questions: list[dict[str, str]] = field(default_factory=list)


class Attendant:
    """`mapping` gives the column that each of a file's own titles stands for.

    `answers` are by a question's key, or by a topic's name for all its questions.
    """

    def __init__(
        self, mapping: Mapping[str, str] | None = None, answers: Mapping[str, str] | None = None
    ) -> None:
        self.mapping, self.answers = mapping or {}, answers or {}
        self.questions: list[Question] = []

    def ask(self, question: Question) -> str:
        """Blank while it is unanswered."""
        if len(self.questions) < _LISTED_QUESTIONS:
            self.questions.append(question)
        return self.answers.get(question.key) or self.answers.get(question.topic, "")

    def mapped(self, columns: Sequence[Column]) -> list[Column]:
        names = [column.name for column in columns]
        message = _("No existe esta columna. Se admite: %(names)s.") % {"names": ", ".join(names)}
        if strays := [(title, name) for title, name in self.mapping.items() if name not in names]:
            raise Refused(Problem(message, field=title, value=name) for title, name in strays)
        return [
            replace(column, assigned=[title for title, name in self.mapping.items() if name == column.name])
            for column in columns
        ]

    def on_layout(self, layout: Layout) -> None:
        """Called before any refusal of the header or of a row."""

    def on_progress(self, stage: str, done: int, total: int) -> None:
        """Called often, and inside the import's transaction."""


_current: ContextVar[Attendant] = ContextVar("attendant")


def attendant() -> Attendant:
    return _current.get(None) or Attendant()


@contextmanager
def attended_by(waiting: Attendant) -> Iterator[None]:
    token = _current.set(waiting)
    try:
        yield
    finally:
        _current.reset(token)
