"""Joining the features of a recinto that comes as several."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from common.importing.intake import Intake
from common.tables import Row
from parcels.importing.areas import in_hectares
from parcels.importing.columns import row_in_file
from parcels.layers.projection import Outline, union_of
from parcels.sigpac import SigpacReference


@dataclass(frozen=True, slots=True)
class Piece:
    """What a row says of its recinto."""

    row: Row
    metres: Decimal | None
    land_use: str | None
    outline: Outline | None

    @property
    def hectares(self) -> Decimal | None:
        return None if self.metres is None else in_hectares(self.metres)

    @property
    def drawn_m2(self) -> Decimal:
        return self.outline.area_m2 if self.outline else Decimal(0)


def joined(intake: Intake, reference: SigpacReference, pieces: Sequence[Piece]) -> Piece:
    """Without outlines, nothing tells a piece from a contradiction, so rows may only repeat each other."""
    distinct: list[Piece] = []
    for piece in pieces:
        rival = next((it for it in distinct if _is_same_ground(it, piece)), None)
        if not rival:
            distinct.append(piece)
        elif not _agree(rival, piece) and intake.is_sound([rival.row, piece.row]):
            refuse_repeat(intake, reference, piece.row, row_in_file(rival.row))
    if len(pieces) == 1 or not distinct[0].outline:
        return distinct[0]
    outlines = [piece.outline for piece in distinct if piece.outline]
    outline = union_of(outlines) if len(outlines) > 1 else outlines[0]
    row = next((piece.row for piece in distinct if piece.metres is not None), distinct[0].row)
    return Piece(row, _area(distinct, outline.area_m2), _land_use(intake, reference, pieces), outline)


def refuse_repeat(intake: Intake, reference: SigpacReference, row: Row, first: int) -> None:
    message = _("El recinto %(reference)s ya está en la fila %(row)d, con otros datos. Deje solo una.")
    words = {"reference": reference, "row": first}
    intake.error(row, "sigpac" if row["sigpac"] else "recinto", message % words)


def _is_same_ground(one: Piece, other: Piece) -> bool:
    return not (one.outline and other.outline) or one.outline.coincides_with(other.outline)


def _agree(one: Piece, other: Piece) -> bool:
    if one.outline and other.outline:
        return one.hectares == other.hectares
    return (one.hectares, one.land_use, one.outline) == (other.hectares, other.land_use, other.outline)


def _area(pieces: Sequence[Piece], drawn: Decimal) -> Decimal | None:
    """Equal figures are those of equal pieces, or each the whole recinto's: the outline tells which."""
    if not (stated := [piece.metres for piece in pieces if piece.metres is not None]):
        return None
    total = sum(stated, Decimal(0))
    are_equal = len(set(map(in_hectares, stated))) == 1
    return stated[0] if are_equal and abs(stated[0] - drawn) < abs(total - drawn) else total


def _land_use(intake: Intake, reference: SigpacReference, pieces: Sequence[Piece]) -> str | None:
    if not (uses := sorted({piece.land_use for piece in pieces if piece.land_use})):
        return None
    largest = max((piece for piece in pieces if piece.land_use), key=lambda piece: piece.drawn_m2)
    if len(uses) > 1:
        message = _(
            "Los trozos del recinto %(reference)s tienen varios usos (%(uses)s). Se guarda el del mayor."
        )
        intake.warn(largest.row, "uso", message % {"reference": reference, "uses": ", ".join(uses)})
    return largest.land_use
