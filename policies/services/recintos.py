"""What SIGPAC says of the recintos that declarations insure."""

from collections.abc import Iterable
from fractions import Fraction

from common.importing.batch import fetch
from parcels.models import Recinto
from policies.models import Declaration
from policies.services.proposals import proposal_of
from policies.underwriting.objections import found, with_basis
from policies.underwriting.proposal import Objection
from policies.underwriting.recintos import RecintoFacts, recinto_objections


def recinto_facts(references: Iterable[str]) -> dict[str, RecintoFacts]:
    """By reference, for the recintos with an area or a land use."""
    known = Recinto.objects.exclude(area_ha=None, land_use="").values_list("reference", "area_ha", "land_use")
    return {
        reference: RecintoFacts(None if area is None else Fraction(str(area)), land_use)
        for reference, area, land_use in fetch(known, "reference", set(references))
    }


def recinto_warnings(declaration: Declaration) -> list[Objection]:
    recintos = recinto_facts(declaration.parcels.values_list("sigpac", flat=True))
    if not recintos:
        return []
    return [with_basis(item) for item in found(recinto_objections, proposal_of(declaration), recintos)]
