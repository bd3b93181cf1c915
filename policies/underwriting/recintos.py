"""A declaration against what SIGPAC says of its recintos. It may be out of date, so these only warn."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from common import formats
from common.exact import ZERO
from common.translation import gettext as _
from policies.underwriting.proposal import Objection, Proposal, ProposedParcel, objection


class RecintoFacts(NamedTuple):
    area_ha: Fraction | None
    land_use: str


def recinto_objections(proposal: Proposal, recintos: Mapping[str, RecintoFacts]) -> Iterator[Objection]:
    """`recintos` are by reference."""
    sharing: dict[str, list[ProposedParcel]] = defaultdict(list)
    for parcel in proposal.parcels:
        if parcel.sigpac in recintos:
            sharing[parcel.sigpac].append(parcel)
    for reference, parcels in sharing.items():
        yield from _area_objections(parcels, recintos[reference].area_ha)
        for parcel in parcels:
            yield from _use_objections(parcel, recintos[reference].land_use)


def _area_objections(parcels: list[ProposedParcel], area_ha: Fraction | None) -> Iterator[Objection]:
    insured = sum((parcel.area_ha for parcel in parcels), ZERO)
    if area_ha is None or insured <= area_ha:
        return
    if len(parcels) == 1:
        message = _("Se aseguran %(insured)s, y el recinto %(reference)s mide %(area)s en el SIGPAC.")
    else:
        message = _(
            "Las parcelas %(numbers)s suman %(insured)s, y su recinto "
            "%(reference)s mide %(area)s en el SIGPAC."
        )
    words = {
        "numbers": ", ".join(str(parcel.number) for parcel in parcels),
        "insured": formats.hectares(insured),
        "reference": parcels[0].sigpac,
        "area": formats.hectares(area_ha),
    }
    yield Objection(message % words, parcel=parcels[0].number, field="area_ha", blocks=False)


def _use_objections(parcel: ProposedParcel, land_use: str) -> Iterator[Objection]:
    row = parcel.facts.book["land_uses"].search(parcel.facts) if land_use else None
    if row and land_use not in (uses := sorted(code.upper() for code in row["uses"])):
        message = _(
            "El recinto %(reference)s tiene el uso SIGPAC %(use)s; a este cultivo le corresponden %(uses)s."
        )
        words = {"reference": parcel.sigpac, "use": land_use, "uses": ", ".join(uses)}
        yield objection(message % words, row, parcel=parcel.number, field="sigpac", blocks=False)
