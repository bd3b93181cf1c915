"""By when the adjuster must come, or why the insurer need not send one at once."""

from dataclasses import dataclass
from datetime import date, timedelta

from claims.models import Claim
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.vocabulary import Deadline, Risk
from tariffs.services.rulebooks import current_rulebook


@dataclass(frozen=True)
class InspectionDeadline:
    due_on: date | None = None
    exemption: Claim.Exemption | None = None
    source: Row | None = None


def deadline_row(claim: Claim, deadline: Deadline) -> Row:
    policy = claim.declaration
    situation = Situation(current_rulebook(policy.plan), risk=Risk(claim.risk), module=policy.module)
    return situation.find("deadlines", deadline=deadline)


def inspection_deadline(claim: Claim) -> InspectionDeadline:
    """The claim need not be saved. The days count from the notice, so without one there is no deadline."""
    if claim.notified_on is None:
        return InspectionDeadline()
    late = deadline_row(claim, Deadline.LATE_NOTICE)
    if (claim.notified_on - claim.occurred_on).days > late["days"]:
        return InspectionDeadline(exemption=Claim.Exemption.LATE_NOTICE, source=late)
    near = deadline_row(claim, Deadline.NEAR_HARVEST)
    if claim.expected_harvest_on and (claim.expected_harvest_on - claim.occurred_on).days <= near["days"]:
        return InspectionDeadline(exemption=Claim.Exemption.NEAR_HARVEST, source=near)
    row = deadline_row(claim, Deadline.INSPECTION)
    if row["waived_for_quality"] and not claim.quantity_lost:
        return InspectionDeadline(exemption=Claim.Exemption.QUALITY_ONLY, source=row)
    return InspectionDeadline(claim.notified_on + timedelta(row["days"]), source=row)


def set_inspection_deadline(claim: Claim, deadline: InspectionDeadline) -> None:
    claim.inspection_due_on, claim.exemption = deadline.due_on, deadline.exemption or ""
