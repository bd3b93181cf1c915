"""The steps of the guided declaration."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from policies.models import Declaration
from tariffs.rulebook.book import Rulebook

# By the name of each step's page. Those named after a table are skipped where the plan leaves it empty.
_LABELS = {
    "start": _("Asegurado"),
    "change": _("Cobertura"),
    "parcels": _("Parcelas"),
    "measures": _("Medidas preventivas"),
    "installations": _("Instalaciones"),
    "review": _("Revisión"),
    "issue": _("Emisión"),
}


@dataclass(frozen=True)
class GuidedStep:
    label: StrOrPromise
    url: str
    is_current: bool


def step_url(name: str, declaration: Declaration) -> str:
    if name == "start":
        return f"{step_url('change', declaration)}#id_holder"
    return reverse(f"admin:policies_declaration_{name}", args=[declaration.pk])


def guided_steps(
    current: str, book: Rulebook | None = None, declaration: Declaration | None = None
) -> list[GuidedStep]:
    return [
        GuidedStep(_LABELS[name], step_url(name, declaration) if declaration else "", name == current)
        for name in _names(book)
    ]


def step_after(current: str, book: Rulebook) -> str:
    later = list(_LABELS)[list(_LABELS).index(current) + 1 :]
    return next(name for name in _names(book) if name in later)


def _names(book: Rulebook | None) -> list[str]:
    return [name for name in _LABELS if not book or name not in book.tables or book[name].rows]
