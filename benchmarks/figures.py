"""A measured figure beside its target."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    def __str__(self) -> str:
        measured = f"{self.name:<62}{self.value:>12,.2f} {self.unit:<10}"
        if self.at_most is not None:
            return f"{measured} at most {self.at_most:g}: {_verdict(self.value <= self.at_most)}"
        if self.at_least is not None:
            return f"{measured} at least {self.at_least:g}: {_verdict(self.value >= self.at_least)}"
        return measured.rstrip()


def _verdict(is_met: bool) -> str:
    return "met" if is_met else "missed"


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started
