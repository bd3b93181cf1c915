"""When an indemnity is due: so many days after the end of harvest."""

from collections.abc import Collection
from datetime import date, timedelta

from django.db.models import Max

from claims.cases.stored import CaseData
from claims.models import Claim
from common.lookups import Among
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.periods import last_day_of_cover
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.vocabulary import Deadline


def expected_harvests(declaration_ids: Collection[int]) -> dict[int, date | None]:
    claims = Claim.objects.filter(Among("declaration", declaration_ids)).exclude(state=Claim.State.WITHDRAWN)
    return dict(claims.values_list("declaration").annotate(Max("expected_harvest_on")).order_by())


def payment_deadline(book: Rulebook, case: CaseData, expected_harvest: date | None) -> date | None:
    """A harvest with no date, real or expected, is taken to end with its cover."""
    damaged = {
        (parcel.get("harvested_on"), parcel["crop"], "gibberellic" in parcel, parcel.get("cover_until"))
        for parcel in case["parcels"]
        if "damages" in parcel or "installations" in parcel
    }
    ends = [
        _day(harvested_on)
        or expected_harvest
        or last_day_of_cover(Situation(book, crop=crop, gibberellic=gibberellic, cover_until=_day(chosen)))[0]
        for harvested_on, crop, gibberellic, chosen in damaged
    ]
    if not ends:
        return None
    return max(ends) + timedelta(Situation(book).find("deadlines", deadline=Deadline.PAYMENT)["days"])


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None
