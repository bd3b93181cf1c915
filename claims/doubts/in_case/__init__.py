"""The doubts that a case shows by itself. No Django, database or clock."""

from collections.abc import Container
from datetime import date

from claims.doubts.in_case.comarcas import Place, comarca_doubts
from claims.doubts.in_case.contradictions import contradictions
from claims.doubts.in_case.missing_facts import missing_facts
from claims.doubts.in_case.repeats import repeated_losses
from claims.doubts.in_case.running_cover import running_cover
from claims.doubts.in_case.trial import Found, Trial


def doubts_in_case(trial: Trial, *, today: date, comarcas: Container[Place] | None) -> list[Found]:
    """`comarcas` are those that exist; with None, any is taken to."""
    if not trial.damaged:
        return []
    return [
        *missing_facts(trial),
        *contradictions(trial),
        *repeated_losses(trial),
        *comarca_doubts(trial, comarcas),
        *running_cover(trial, today),
    ]
