"""What keeps an acta from being applied over a claim as it now stands."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from claims.fieldwork.entries import typed_parts, unreadable
from claims.fieldwork.starting_values import stored_in_words
from claims.fieldwork.visit import MOVES, Kind, Visit
from claims.models import Claim
from claims.models.claims import CLAIM_WORKFLOW
from common.problems import Problem, Refused
from policies.models import Declaration


class Conflict(Refused):
    """Something changed in the office after the visit was opened."""


def open_visit(claim: Claim, data: Mapping[str, Any]) -> Visit:
    if (kind := data.get("kind")) not in Kind.values:
        raise unreadable()
    if not CLAIM_WORKFLOW.allows(claim, MOVES[kind]):
        message = _("El siniestro está ahora en estado «%(state)s», que no admite esta acta.")
        raise Conflict(message % {"state": claim.get_state_display()})
    if claim.declaration.state != Declaration.State.IN_FORCE:
        raise Refused(_("La póliza %(policy)s no está en vigor.") % {"policy": claim.declaration})
    return Visit(claim, Kind(kind))


def changes_since(visit: Visit, seen: Mapping[str, str], data: Mapping[str, Any]) -> list[Problem]:
    problems = []
    if seen.get("claim") != visit.seen["claim"]:
        message = _(
            "Han cambiado el riesgo, las fechas o las parcelas del siniestro, o hay un acta posterior."
        )
        problems.append(Problem(message))
    for path in typed_parts(data):
        if path in visit.parts and seen.get(path) != visit.seen[path]:
            changed = _("Sus datos han cambiado desde que abrió la visita.")
            problems.append(
                Problem(f"{changed} {stored_in_words(visit, visit.parts[path])}".strip(), field=path)
            )
    return problems
