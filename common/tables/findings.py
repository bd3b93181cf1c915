"""Warnings, gathered so that one cause is told once however many rows have it."""

from array import array
from dataclasses import replace

from common.problems import Problem


class Findings:
    def __init__(self) -> None:
        self._causes: dict[tuple[str, str], tuple[Problem, array[int]]] = {}

    def add(
        self, message: str, row: int, field: str = "", value: str = "", *, words: dict[str, str] | None = None
    ) -> None:
        """`words` fill in the message, and like `value` are kept from the first row only."""
        if known := self._causes.get((field, message)):
            known[1].append(row)
        else:
            self._causes[field, message] = (
                Problem(message % words if words else message, row, field, value),
                array("I"),
            )

    def problems(self) -> list[Problem]:
        return [replace(first, also=tuple(sorted(rows))) for first, rows in self._causes.values()]
