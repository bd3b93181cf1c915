"""Cards that an app adds to the summary pages of the apps below it, which may not import it."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from django.db.models import Model
from django.http import HttpRequest
from django.template.loader import render_to_string

PanelContext = Callable[[Any], dict[str, Any]]


@dataclass(frozen=True)
class _Panel:
    template: str
    permission: str
    context: PanelContext
    place: int
    states: Collection[str]


_panels: dict[type[Model], list[_Panel]] = defaultdict(list)


def panel(
    model: type[Model], template: str, permission: str, *, place: int = 50, states: Collection[str] = ()
) -> Callable[[PanelContext], PanelContext]:
    """Decorates a function from a record to its template's context.

    Panels show by `place`, then as registered. With `states`, one is worked out only in those.
    """

    def register(context: PanelContext) -> PanelContext:
        _panels[model].append(_Panel(template, permission, context, place, states))
        return context

    return register


def rendered_panels(request: HttpRequest, record: Any) -> list[str]:
    return [
        render_to_string(card.template, {"record": record, **card.context(record)}, request)
        for card in sorted(_panels[type(record)], key=lambda card: card.place)
        if request.user.has_perm(card.permission) and (not card.states or record.state in card.states)
    ]
