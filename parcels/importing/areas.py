"""A recinto's stated area, in hectares. `superficie` is m² in some files and hectares in others."""

from collections import Counter
from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Decimal

from django.utils.translation import gettext as _

from common import formats
from common.importing.intake import Intake
from common.problems import Problem, Refused
from common.tables import Row
from parcels.layers.projection import Outline

_HECTARE, _METRE = Decimal(10_000), Decimal(1)
_UNITS = {"superficie_m2": _METRE, "superficie_ha": _HECTARE, "superficie": None}
_LARGEST_M2 = 999_999 * _HECTARE
# Projections and simplified outlines account for the share; hectares with two decimals, for the metres.
_TOLERATED_SHARE, _TOLERATED_M2 = Decimal("0.05"), 50
_WRONG_UNIT_FACTOR = 10


class Areas:
    """`outlines` are by row number."""

    def __init__(self, intake: Intake, outlines: Mapping[int, Outline]) -> None:
        self.intake, self.outlines = intake, outlines
        given = (name for name in _UNITS if any(row[name] is not None for row in intake.rows))
        self.name = next(given, "superficie_m2")
        self.unit = _UNITS[self.name] or self._unit_of_outlines()

    def _unit_of_outlines(self) -> Decimal:
        votes = Counter(
            unit
            for row in self.intake.rows
            if row[self.name] and (outline := self.outlines.get(row.number))
            for unit in (_HECTARE, _METRE)
            if not _far_apart(row[self.name] * unit, outline.area_m2)
        )
        if not votes:
            message = _(
                "Ningún contorno confirma si «superficie» está en hectáreas o en metros cuadrados. "
                "Llame a la columna «superficie_ha» o «superficie_m2»."
            )
            raise Refused([*self.intake.errors, Problem(message)])
        return votes.most_common(1)[0][0]

    def hectares(self, row: Row) -> Decimal | None:
        if row[self.name] is None:
            return None
        stated = row[self.name] * self.unit
        if not 0 <= stated <= _LARGEST_M2:
            self.intake.error(row, self.name, _("La superficie debe estar entre 0 y 999.999 ha."))
            return None
        if outline := self.outlines.get(row.number):
            self._compare(row, stated, outline.area_m2)
        return _in_hectares(stated)

    def _compare(self, row: Row, stated: Decimal, drawn: Decimal) -> None:
        if abs(stated - drawn) <= drawn * _TOLERATED_SHARE + _TOLERATED_M2:
            return
        words = {
            "stated": formats.hectares(_in_hectares(stated)),
            "drawn": formats.hectares(_in_hectares(drawn)),
        }
        if _far_apart(stated, drawn):
            message = _("Son %(stated)s, pero el contorno mide %(drawn)s. Revise la cifra y su unidad.")
            self.intake.error(row, self.name, message % words)
        else:
            message = _("Se guardan %(stated)s, aunque el contorno mide %(drawn)s.")
            self.intake.warn(row, self.name, message % words)


def _far_apart(one: Decimal, other: Decimal) -> bool:
    return max(one, other) > min(one, other) * _WRONG_UNIT_FACTOR


def _in_hectares(metres: Decimal) -> Decimal:
    return (metres / _HECTARE).quantize(Decimal("0.0001"), ROUND_HALF_UP)
