"""Each parcel's limit and past, for people to read."""

from dataclasses import dataclass
from decimal import Decimal

from policies.models import Declaration
from policies.services.parcel_history import backgrounds_of
from policies.services.proposals import proposal_of
from policies.underwriting.yields.limits import Limit, yield_limits
from policies.underwriting.yields.past import high_loss_type, rain_cap
from policies.underwriting.yields.wording import PHRASEBOOK
from tariffs.rulebook.phrasebook import WordedStep
from tariffs.rulebook.steps import Step, as_json


@dataclass(frozen=True, slots=True)
class ParcelYield:
    number: int
    insured_kg: Decimal | None
    requested_kg: Decimal | None
    limit: Limit | None
    steps: tuple[Step, ...]

    @property
    def is_exceeded(self) -> bool:
        return bool(self.limit and self.limit.is_exceeded)

    @property
    def is_uninsurable(self) -> bool:
        return bool(self.limit and not self.limit.kg_ha)

    @property
    def was_cut(self) -> bool:
        return bool(self.requested_kg and self.insured_kg and self.requested_kg > self.insured_kg)

    @property
    def worded_steps(self) -> list[WordedStep]:
        return [PHRASEBOOK.word(step) for step in as_json(self.steps)]


def yield_report(declaration: Declaration) -> list[ParcelYield]:
    """The parcels with a limit, a past or a cut; first those that need attention."""
    proposal = proposal_of(declaration)
    [background] = backgrounds_of([(declaration, proposal)])
    limits = {limit.parcel.number: limit for limit in yield_limits(proposal, background)}
    kilos = {row[0]: row for row in declaration.parcels.values_list("number", "insured_kg", "requested_kg")}
    rows = []
    for parcel in proposal.parcels:
        limit = limits.get(parcel.number)
        past = [measure(parcel.number, parcel.facts, background) for measure in (high_loss_type, rain_cap)]
        steps = tuple(step for part in (*past, limit) if part for step in part.steps)
        row = ParcelYield(*kilos[parcel.number], limit, steps)
        if steps or row.was_cut:
            rows.append(row)
    return sorted(rows, key=lambda row: (not (row.is_exceeded or row.is_uninsurable), not row.was_cut))
