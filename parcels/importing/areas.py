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
    """`outlines` are those of the part in hand, by row number."""

    def __init__(self, intake: Intake, outlines: Mapping[int, Outline]) -> None:
        self.intake, self.outlines = intake, outlines
        self._units: dict[str, Decimal] = {}

    def hectares(self, row: Row) -> Decimal | None:
        return self.checked(row, self.metres(row), self.outlines.get(row.number))

    def metres(self, row: Row) -> Decimal | None:
        if not (name := _column_of(row)):
            return None
        if name not in self._units:
            self._units[name] = self._unit_of(name)
        stated = row[name] * self._units[name]
        return stated if self._is_possible(row, stated) else None

    def checked(self, row: Row, stated: Decimal | None, outline: Outline | None) -> Decimal | None:
        """The hectares of a whole recinto, from its square metres."""
        if stated is None or not self._is_possible(row, stated):
            return None
        if outline:
            self._compare(row, stated, outline.area_m2)
        return in_hectares(stated)

    def _unit_of(self, name: str) -> Decimal:
        """Decided for the whole file, by the first part that fills the column."""
        votes = Counter(
            unit
            for row in self.intake.rows
            if row[name] and (outline := self.outlines.get(row.number))
            for unit in (_HECTARE, _METRE)
            if not _far_apart(row[name] * unit, outline.area_m2)
        )
        if not (unit := _UNITS[name] or max(votes, key=votes.__getitem__, default=None)):
            message = _(
                "Ningún contorno confirma si «superficie» está en hectáreas o en metros cuadrados. "
                "Llame a la columna «superficie_ha» o «superficie_m2»."
            )
            raise Refused([*self.intake.errors, Problem(message)])
        if not votes[unit] and votes.total() > 1:
            message = _("Según los contornos, toda la columna está en otra unidad. Llámela «superficie».")
            raise Refused([*self.intake.errors, Problem(message, field=name)])
        return unit

    def _is_possible(self, row: Row, stated: Decimal) -> bool:
        if not (is_possible := 0 <= stated <= _LARGEST_M2):
            self.intake.error(row, _column_of(row), _("La superficie debe estar entre 0 y 999.999 ha."))
        return is_possible

    def _compare(self, row: Row, stated: Decimal, drawn: Decimal) -> None:
        if abs(stated - drawn) <= drawn * _TOLERATED_SHARE + _TOLERATED_M2:
            return
        words = {
            "stated": formats.hectares(in_hectares(stated)),
            "drawn": formats.hectares(in_hectares(drawn)),
        }
        if _far_apart(stated, drawn):
            message = _("Son %(stated)s, pero el contorno mide %(drawn)s. Revise la cifra y su unidad.")
            self.intake.error(row, _column_of(row), message % words)
        else:
            message = _("Se guardan %(stated)s, aunque el contorno mide %(drawn)s.")
            self.intake.warn(row, _column_of(row), message % words)


def _column_of(row: Row) -> str:
    return next((name for name in _UNITS if row[name] is not None), "")


def _far_apart(one: Decimal, other: Decimal) -> bool:
    return max(one, other) > min(one, other) * _WRONG_UNIT_FACTOR


def in_hectares(metres: Decimal) -> Decimal:
    return (metres / _HECTARE).quantize(Decimal("0.0001"), ROUND_HALF_UP)
