"""The policies whose doubts are being looked for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from claims.cases.stored import CaseData
from claims.doubts.in_case.trial import Found, Trial
from common.lookups import Among
from policies.models import Declaration, InsuredParcel

Doubts = Iterator[tuple[int, Found]]


@dataclass
class Policies:
    declarations: Mapping[int, Declaration]
    cases: Mapping[int, CaseData]
    trials: Mapping[int, Trial]
    """By id, for those that have a claim to settle."""

    @cached_property
    def parcels(self) -> dict[int, list[InsuredParcel]]:
        found = defaultdict(list)
        for parcel in InsuredParcel.objects.filter(Among("declaration", self.trials)):
            found[parcel.declaration_id].append(parcel)
        return found

    @cached_property
    def parcels_by_id(self) -> dict[int, InsuredParcel]:
        return {parcel.pk: parcel for parcels in self.parcels.values() for parcel in parcels}


def of(pk: int, doubts: Iterable[Found]) -> Doubts:
    return ((pk, doubt) for doubt in doubts)
