"""What only the file's sender can say. Unanswered, the load takes the cautious reading and warns."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


@dataclass(frozen=True, slots=True)
class Topic:
    """A kind of question. `name` is also the command's flag, which answers all of them at once."""

    name: str
    label: StrOrPromise
    choices: Mapping[str, StrOrPromise]


@dataclass(frozen=True, slots=True)
class Question:
    topic: str
    text: str
    subject: str = ""
    """Tells it from the file's other questions on that topic."""

    @property
    def key(self) -> str:
        return f"{self.topic}:{self.subject}" if self.subject else self.topic


HIDDEN_ROWS = Topic("hidden-rows", _("Filas ocultas"), {"load": _("Cargarlas"), "skip": _("No cargarlas")})
