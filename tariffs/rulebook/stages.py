"""The chain of stages that a module runs for one parcel."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from operator import attrgetter

from tariffs.rulebook.memo import remembered
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.vocabulary import Group, Guarantee, Risk, StageKind


@dataclass(frozen=True, slots=True, eq=False)
class Stage:
    name: str
    order: int
    guarantee: Guarantee
    kind: StageKind
    group: Group
    risks: tuple[Risk, ...]
    capital_pct: Fraction
    carry: tuple[str, ...]
    lift_payable: tuple[str, ...]
    lift_counted: tuple[str, ...]
    row: Row
    by_parcel: bool
    has_full_capital: bool


running_order = attrgetter("order", "name")


@remembered
def stages_of(situation: Situation) -> tuple[Stage, ...]:
    """In running order. Listing them rests on none: only a stage that is run counts as a row used."""
    table = situation.book["stages"]
    rows = {name: table.search(situation, {"stage": name}) for name in table.branches}
    stages = [_stage(name, row) for name, row in rows.items() if row]
    return tuple(sorted(stages, key=running_order))


@lru_cache(maxsize=1024)
def _stage(name: str, row: Row) -> Stage:
    return Stage(
        name=name,
        order=row["order"],
        guarantee=row["settles"],
        kind=row["method"],
        group=row["group"],
        risks=row["risks"],
        capital_pct=row["capital_pct"],
        carry=row["carry"] or (),
        lift_payable=row["lift_payable"] or (),
        lift_counted=row["lift_counted"] or (),
        row=row,
        by_parcel=row["method"] is StageKind.PARCEL,
        has_full_capital=row["capital_pct"] == 100,
    )
