"""The engine beside zen-engine, on the same parcels. Both must give the same amounts."""

import time
from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import Any

from benchmarks import peer
from benchmarks.figures import Figure
from claims.engine import read_case, settle
from tariffs.rulebook.steps import json_text
from tariffs.services.rulebooks import current_rulebook, plan_by_code

_PLAN = "fruit-2024"
_POLICIES = 400
_PARCELS_PER_POLICY = 5
_ROUNDS = 10
_LOSS_DATES = {"hail": "2025-06-14", "wind": "2025-07-02"}

Facts = dict[str, Any]


def measure() -> Iterator[Figure]:
    book, decision, dice = current_rulebook(plan_by_code(_PLAN)), peer.decision(), Random(2022)
    policies = [_policy(dice) for _ in range(_POLICIES)]
    data = [_case(policy) for policy in policies]
    cases = [read_case(case) for case in data]

    def by_zen(policy: list[Facts]) -> list[Any]:
        return [decision.evaluate(parcel, {"trace": True}) for parcel in policy]

    for policy, case in zip(policies, cases, strict=True):
        ours = {
            (line.unit, line.group.value): line.net * 100 for line in settle(book, case).lines if line.net
        }
        theirs = {
            (str(number), group): cents
            for number, answer in enumerate(by_zen(policy), 1)
            for group in ("hail", "exceptional")
            if (cents := answer["result"][f"{group}_cents"])
        }
        if ours != theirs:
            raise SystemExit(f"The engine gives {ours} and zen-engine {theirs} for {policy}")

    zen_rate, alone, from_json = _rates(
        (by_zen, policies),
        (lambda case: settle(book, case), cases),
        (lambda case: json_text(settle(book, read_case(case))), data),
    )
    yield Figure("zen-engine with its trace, same amounts to the cent", zen_rate, "parcels/s")
    yield Figure("Engine with steps", alone, "parcels/s")
    yield Figure("  against zen-engine", alone / zen_rate, "times", at_least=5)
    yield Figure("Engine, also checking the case and writing JSON", from_json, "parcels/s")


def _rates(*contenders: tuple[Callable[[Any], object], Sequence[Any]]) -> list[float]:
    """Parcels a second of CPU in each one's best round. They take turns, to share the machine's moods."""
    rounds = [[_cpu_seconds(*contender) for contender in contenders] for _ in range(_ROUNDS)]
    return [_POLICIES * _PARCELS_PER_POLICY / min(times) for times in zip(*rounds, strict=True)]


def _cpu_seconds(work: Callable[[Any], object], policies: Sequence[Any]) -> float:
    started = time.process_time()
    for policy in policies:
        work(policy)
    return time.process_time() - started


def _policy(dice: Random) -> list[Facts]:
    option = dice.choice(("damage-10", "absolute-15"))
    return [
        {
            "option": option,
            "insured_kg": dice.randint(40_000, 60_000),
            "expected_kg": dice.randint(40_000, 60_000),
            "price": f"0.{dice.randint(35, 65)}",
            "hail": dice.randint(1, 55),
            "wind": dice.choice((0, dice.randint(1, 40))),
        }
        for _ in range(_PARCELS_PER_POLICY)
    ]


def _case(policy: list[Facts]) -> Facts:
    place = {"province": 25, "comarca": 9, "zone": "I", "crop": "peach", "area_ha": 2}
    return {
        "id": "peer",
        "plan": _PLAN,
        "module": "2",
        "options": {"hail": policy[0]["option"], "exceptional": "parcel", "farm_deductible": "general"},
        "cover_from": "2025-01-25",
        "parcels": [
            {
                "id": str(number),
                **place,
                **{name: parcel[name] for name in ("insured_kg", "expected_kg", "price")},
                "damages": [
                    {"risk": risk, "date": day, "pct": parcel[risk]}
                    for risk, day in _LOSS_DATES.items()
                    if parcel[risk]
                ],
            }
            for number, parcel in enumerate(policy, 1)
        ],
    }
