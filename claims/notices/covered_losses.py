"""The losses that bar a parcel from being amended."""

from datetime import date

from claims.models import Claim
from claims.notices.cover import cover_of_notice
from policies.models import Declaration
from policies.services.losses import loss_finder
from tariffs.rulebook.vocabulary import Guarantee


@loss_finder
def parcels_with_covered_loss(declaration: Declaration, until: date) -> set[int]:
    """A loss in the waiting days, or by a risk that the policy leaves out, bars nothing."""
    numbers: set[int] = set()
    for claim in declaration.claims.filter(occurred_on__lte=until).exclude(state=Claim.State.WITHDRAWN):
        day = claim.occurred_on
        covers = cover_of_notice(declaration, risk=claim.risk, occurred_on=day, notified_on=day)
        struck = {
            *claim.parcels.values_list("number", flat=True),
            *claim.damages.values_list("parcel__number", flat=True),
        }
        numbers |= {number for number in struck if set(covers[number].covered) - {Guarantee.INSTALLATIONS}}
    return numbers
