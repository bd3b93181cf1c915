"""How damaged each parcel is, whether its figure was typed or follows from a field count."""

from collections import defaultdict
from datetime import date
from fractions import Fraction

from claims.cases.stored import case_of
from claims.engine import read_case, settle
from claims.models import Claim, Damage
from common.problems import Refused
from policies.models import Declaration
from tariffs.services.rulebooks import current_rulebook

WHOLE = Fraction(100)


def damage_by_parcel(declaration: Declaration, claim: Claim | None) -> dict[int, dict[str, Fraction]]:
    """By parcel number and guarantee, covered or not, for one claim or added up for all.

    A parcel with no figure is left out: unassessed is not 0 %.
    """
    damages = claim.damages.all() if claim else Damage.objects.filter(claim__declaration=declaration)
    rows = list(
        damages.values_list("parcel__number", "guarantee", "claim__risk", "claim__occurred_on", "pct")
    )
    counted = _engine_figures(declaration) if any(pct is None for *_loss, pct in rows) else {}
    totals: dict[int, dict[str, Fraction]] = defaultdict(dict)
    unknown = set()
    for number, guarantee, risk, day, typed in rows:
        pct = counted.get((number, guarantee, risk, day)) if typed is None else Fraction(typed)
        if pct is None:
            unknown.add(number)
        else:
            totals[number][guarantee] = min(WHOLE, pct + totals[number].get(guarantee, 0))
    return {number: total for number, total in totals.items() if number not in unknown}


def _engine_figures(declaration: Declaration) -> dict[tuple[int, str, str, date], Fraction]:
    try:
        answer = settle(current_rulebook(declaration.plan), read_case(case_of(declaration)))
    except Refused:
        # The page must still open, since it is where the data gets corrected.
        return {}
    return {
        (int(parcel.id), damage.guarantee, damage.risk, damage.date): damage.pct
        for parcel in answer.parcels
        for damage in parcel.damages
    }
