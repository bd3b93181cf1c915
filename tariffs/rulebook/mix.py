"""What decides the farm type: the principal production values of a whole declaration."""

from collections import defaultdict
from collections.abc import Iterable

from common.exact import ZERO, Fraction
from tariffs.rulebook.book import Rulebook


def production_mix(book: Rulebook, values: Iterable[tuple[str, Fraction]]) -> dict[str, Fraction]:
    """`values` has the crop and the value of each parcel in production."""
    crops = book["crops"].entries
    by_species: dict[str, Fraction] = defaultdict(Fraction)
    sensitive = ZERO
    for crop, value in values:
        if crop in crops:
            by_species[crops[crop]["species"]] += value
            sensitive += value if crops[crop]["sensitive"] else ZERO
    total = sum(by_species.values(), ZERO)
    return {
        "insured_value": total,
        "sensitive_pct": 100 * sensitive / total if total else ZERO,
        "main_species_pct": 100 * max(by_species.values()) / total if total else ZERO,
    }
