"""What an adjuster counts in the field, where a damage is measured rather than given as a percentage."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from claims.engine.fields import (
    Amount,
    Count,
    Name,
    Percent,
    Positive,
    Share,
    record,
)
from claims.engine.rationals import ONE, ZERO
from tariffs.rulebook.vocabulary import (
    BunchPhase,
)


@record
class FruitSample:
    groups: dict[Literal["A", "B", "C", "D"], Count]
    quantity_pct: Percent = ZERO
    hit_pct: Percent | None = None
    k: Share = ONE
    table: Name = "standard"
    group_a_pct: Percent | None = None


@record
class BunchSample:
    phase: BunchPhase
    bunches: Annotated[tuple[Percent, ...], Field(min_length=1)]
    berries: Amount | None = None


@record
class TreeCount:
    dead_pct: Percent
    pruned_pct: Percent = ZERO
    spread: bool = False
    uprooted: bool = False


@record
class NextCrop:
    next_final_kg: Amount
    next_lost_kg: Amount = ZERO
    reference_kg: Positive | None = None
    defoliation_pct: Percent = ZERO
    wound_ratio: Amount = ZERO
    effects_verified: bool = False


MEASURE_KINDS = {"groups": "fruit", "bunches": "bunch", "dead_pct": "trees", "next_final_kg": "next_crop"}


def _measure_kind(measure: Any) -> str | None:
    fields = measure if isinstance(measure, dict) else ()
    return next((f"<{kind}>" for field, kind in MEASURE_KINDS.items() if field in fields), None)


Measure = Annotated[
    Annotated[FruitSample, Tag("<fruit>")]
    | Annotated[BunchSample, Tag("<bunch>")]
    | Annotated[TreeCount, Tag("<trees>")]
    | Annotated[NextCrop, Tag("<next_crop>")],
    Discriminator(_measure_kind),
]
