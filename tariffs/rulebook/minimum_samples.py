"""The least that the adjusting norm asks an adjuster to count."""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.tables.sampling import SamplePurpose


class Sample(NamedTuple):
    units: int
    row: Row


def least_sample(
    book: Rulebook,
    *,
    crop: str,
    purpose: SamplePurpose,
    kg: Fraction,
    area_ha: Fraction,
    training: str | None,
) -> Sample | None:
    """None where the plan has no norm for the parcel."""
    row = Situation(book, crop=crop, training=training, kg=kg).search("minimum_samples", purpose=purpose)
    if not row:
        return None
    return Sample(int(row["units"] + (row["extra_units"] or 0) * _steps_begun(row, kg, area_ha)), row)


def _steps_begun(row: Row, kg: Fraction, area_ha: Fraction) -> int:
    if row["step_kg"]:
        return max(ceil((kg - (row["above_kg"] or 0)) / row["step_kg"]), 0)
    return max(ceil(area_ha - (row["above_ha"] or 0)), 0)
