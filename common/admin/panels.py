"""Cards that an app adds to the summary pages of the apps below it, which may not import it."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from django.db.models import Model
from django.http import HttpRequest
from django.template.loader import render_to_string

PanelContext = Callable[[Any], dict[str, Any]]

_panels: dict[type[Model], list[tuple[str, str, PanelContext]]] = defaultdict(list)


def panel(model: type[Model], template: str, permission: str) -> Callable[[PanelContext], PanelContext]:
    """Decorates a function from a record to its template's context. Panels show in this order."""

    def register(context: PanelContext) -> PanelContext:
        _panels[model].append((template, permission, context))
        return context

    return register


def rendered_panels(request: HttpRequest, record: Model) -> list[str]:
    return [
        render_to_string(template, {"record": record, **context(record)}, request)
        for template, permission, context in _panels[type(record)]
        if request.user.has_perm(permission)
    ]
