"""The least that the adjusting norm asks an adjuster to count."""

from decimal import Decimal
from fractions import Fraction
from math import ceil

from django.utils.translation import ngettext

from common import formats
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.tables.sampling import SamplePurpose

Quantity = Decimal | Fraction | int


def minimum_sample(
    book: Rulebook, *, crop: str, purpose: str, kg: Quantity, area_ha: Quantity, training: str | None
) -> str:
    """In words, such as "240 frutos de 3 árboles". Empty where the plan has no norm for the parcel."""
    situation = Situation(book, crop=crop, training=training, kg=Fraction(kg))
    row = situation.search("minimum_samples", purpose=SamplePurpose(purpose))
    if not row:
        return ""
    units = row["units"] + (row["extra_units"] or 0) * _steps_begun(row, Fraction(kg), Fraction(area_ha))
    sample = f"{formats.number(units)} {row['unit'].label}"
    if not (trees := row["trees"]):
        return sample
    wording = ngettext("%(sample)s de %(trees)d árbol", "%(sample)s de %(trees)d árboles", trees)
    return wording % {"sample": sample, "trees": trees}


def _steps_begun(row: Row, kg: Fraction, area_ha: Fraction) -> int:
    if row["step_kg"]:
        return max(ceil((kg - (row["above_kg"] or 0)) / row["step_kg"]), 0)
    return max(ceil(area_ha - (row["above_ha"] or 0)), 0)
