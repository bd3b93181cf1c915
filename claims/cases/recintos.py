"""A SIGPAC reference with no recinto costs the penalty once a manager confirms it."""

from collections.abc import Iterable, Mapping
from typing import Any

from claims.doubt_codes import Code
from claims.models import Doubt
from common.lookups import Among

_COLONS_WITHOUT_RECINTO = 5


def lacks_recinto(reference: str) -> bool:
    return reference.count(":") == _COLONS_WITHOUT_RECINTO


def confirmed_penalties(parcels: Iterable[Mapping[str, Any]]) -> set[int]:
    """The ids to penalise, among the rows of the parcels that lack a recinto."""
    lacking: dict[int, dict[tuple[str, str], int]] = {}
    for row in parcels:
        lacking.setdefault(row["declaration"], {})[str(row["number"]), row["sigpac"]] = row["pk"]
    if not lacking:
        return set()
    confirmed = Doubt.objects.filter(
        Among("declaration", lacking), code=Code.MISSING_RECINTO, state=Doubt.State.ACCEPTED
    )
    return {
        pk
        for owner, facts in confirmed.values_list("declaration", "facts")
        # Once any of the references changes, the confirmation is of other facts.
        if lacking[owner].keys() == {(fact["inputs"]["parcel"], fact["inputs"]["sigpac"]) for fact in facts}
        for pk in lacking[owner].values()
    }
