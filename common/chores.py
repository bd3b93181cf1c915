"""Housekeeping that the workers do by themselves. Apps register theirs in their `tasks` module."""

import logging
from collections.abc import Callable

logger = logging.getLogger(__name__)

Chore = Callable[[], object]

_chores: list[Chore] = []


def chore(function: Chore) -> Chore:
    """Every worker asks for it hourly, so it must be safe to run again, and twice at once."""
    _chores.append(function)
    return function


def run_chores() -> None:
    for function in _chores:
        try:
            function()
        except Exception:
            logger.exception("The chore %s failed, and waits for the next round", function.__name__)
