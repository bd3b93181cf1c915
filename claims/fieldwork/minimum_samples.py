"""The minimum sample, in words."""

from decimal import Decimal
from fractions import Fraction

from django.utils.translation import ngettext

from common import formats
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.minimum_samples import least_sample
from tariffs.rulebook.rows import Row
from tariffs.rulebook.tables.sampling import SamplePurpose

Quantity = Decimal | Fraction | int


def minimum_sample(
    book: Rulebook, *, crop: str, purpose: str, kg: Quantity, area_ha: Quantity, training: str | None
) -> str:
    """In words, such as "240 frutos de 3 árboles". Empty where the plan has no norm for the parcel."""
    least = least_sample(
        book,
        crop=crop,
        purpose=SamplePurpose(purpose),
        kg=Fraction(kg),
        area_ha=Fraction(area_ha),
        training=training,
    )
    return sample_in_words(formats.number(least.units), least.row) if least else ""


def sample_in_words(units: str, row: Row) -> str:
    sample = f"{units} {row['unit'].label}"
    if not (trees := row["trees"]):
        return sample
    wording = ngettext("%(sample)s de %(trees)d árbol", "%(sample)s de %(trees)d árboles", trees)
    return wording % {"sample": sample, "trees": trees}
