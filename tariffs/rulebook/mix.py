"""What decides the farm type: the principal production values of a whole declaration."""

from collections.abc import Iterable
from fractions import Fraction

from common.exact import ZERO
from tariffs.rulebook.book import Rulebook


def production_mix(book: Rulebook, values: Iterable[tuple[str, Fraction]]) -> dict[str, Fraction]:
    """`values` has the crop and the value of each parcel in production."""
    crops = book["crops"].entries
    by_species: dict[str, Fraction] = {}
    sensitive: Fraction | int = 0
    for crop, value in values:
        if crop in crops:
            species = crops[crop]["species"]
            by_species[species] = by_species.get(species, 0) + value
            sensitive += value if crops[crop]["sensitive"] else 0
    total = sum(by_species.values()) or ZERO
    return {
        "insured_value": total,
        "sensitive_pct": 100 * sensitive / total if total else ZERO,
        "main_species_pct": 100 * max(by_species.values()) / total if total else ZERO,
    }
