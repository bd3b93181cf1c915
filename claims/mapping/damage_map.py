"""What the map of a policy's parcels shows."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

from claims.mapping.damage import damage_by_parcel
from claims.mapping.shapes import simplified_outlines
from claims.models import Claim
from common import formats
from policies.models import Declaration
from tariffs.rulebook.vocabulary import Guarantee

# Each band runs up to its figure, inclusive, and has a colour in map.css.
BANDS = (0, 10, 30, 60, 100)
UNASSESSED = "unassessed"


@dataclass(frozen=True)
class _Parcel:
    number: int
    damage: dict[str, Fraction]

    @property
    def in_words(self) -> str:
        figures = (
            _("%(pct)s de daño en %(guarantee)s")
            % {"pct": _percent(pct), "guarantee": Guarantee(name).label.lower()}
            for name, pct in self.damage.items()
        )
        words = {"number": self.number, "damage": ", ".join(figures) or _("sin tasar")}
        return _("Parcela %(number)s: %(damage)s") % words


def damage_map(declaration: Declaration, claim: Claim | None = None) -> dict[str, Any] | None:
    """Coloured by one claim's damage, or by that of all. None where no outline is known."""
    references = dict(declaration.parcels.order_by("number").values_list("number", "sigpac"))
    if not (outlines := simplified_outlines(references.values())):
        return None
    damage = damage_by_parcel(declaration, claim)
    sharing = defaultdict(list)
    for number, reference in references.items():
        if reference in outlines:
            sharing[reference].append(_Parcel(number, damage.get(number, {})))
    return {
        "of_one_claim": claim is not None,
        "legend": _legend(),
        "missing": [str(number) for number, reference in references.items() if reference not in outlines],
        "data": {
            "recintos": [_recinto(name, outlines[name], parcels) for name, parcels in sharing.items()],
            "tiles": {"url": settings.TILE_URL, "attribution": settings.TILE_ATTRIBUTION},
        },
    }


def _recinto(reference: str, outline: BaseGeometry, parcels: list[_Parcel]) -> dict[str, Any]:
    """Parcels that share a recinto are drawn once, in the colour of the worst."""
    worst = max((pct for parcel in parcels for pct in parcel.damage.values()), default=None)
    numbers, inside = ", ".join(str(parcel.number) for parcel in parcels), outline.representative_point()
    return {
        "reference": reference,
        "outline": mapping(outline),
        "centre": {"lng": inside.x, "lat": inside.y},
        "band": UNASSESSED if worst is None else next(str(top) for top in BANDS if worst <= top),
        "numbers": numbers,
        "figure": _("sin tasar") if worst is None else _percent(worst),
        "parcels": [parcel.in_words for parcel in parcels],
    }


def _legend() -> list[tuple[str, str]]:
    damaged = [(str(top), _("Hasta el %(pct)s") % {"pct": _percent(top)}) for top in BANDS[1:]]
    return [(UNASSESSED, _("Sin tasar")), ("0", _("Sin daño")), *damaged]


def _percent(pct: Fraction | int) -> str:
    return formats.with_unit(formats.number(pct, places=2), "%")
