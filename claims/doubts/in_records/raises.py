"""Insured values that went up once there had been a loss, other than by an amendment."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, replace
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db.models import Min, Q

from claims.doubt_codes import Code
from claims.doubts.in_case.trial import Trial, if_it_matters, without
from claims.doubts.in_records.histories import (
    eve_of_first_loss,
    last_change,
    stamp_of,
    version_at,
    versions_by_id,
)
from claims.doubts.in_records.under_review import Doubts, Policies, of
from claims.engine.case import Parcel
from claims.engine.rationals import ZERO, Fraction
from claims.explaining.changes import Change
from claims.models import Claim
from common.json_values import to_json
from common.lookups import Among
from policies.models import Amendment, Installation, InsuredParcel
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.vocabulary import Procedure

_VALUE = ("insured_kg", "complementary_kg", "seedlings", "price")
_NOTHING: dict[bool, dict[str, Any]] = {
    True: {"seedlings": 0},
    False: {"insured_kg": ZERO, "complementary_kg": ZERO, "expected_kg": None},
}
"""A parcel's quantities when it insures nothing, by whether it is of seedlings."""


def raised_values(policies: Policies) -> Doubts:
    for pk, parcels in _touched(policies).items():
        trial = policies.trials[pk]
        past = _Past(pk, trial, parcels)
        mended = [past.without_raises(stored) for stored in parcels]
        if past.facts:
            yield from of(pk, if_it_matters(Code.RAISED, past.facts, trial.stake(mended)))


def _touched(policies: Policies) -> dict[int, list[InsuredParcel]]:
    """The few parcels that were ever edited, or that someone added to a policy with a claim."""
    parcels = policies.parcels_by_id
    first_claims = Claim.history.filter(Among("declaration", policies.trials)).values("declaration")
    claimed_at = dict(
        first_claims.order_by().annotate(at=Min("history_date")).values_list("declaration", "at")
    )
    ids = set()
    versions = InsuredParcel.history.filter(Among("id", parcels)).order_by()
    if claimed_at:
        late = Q(history_type="~") | Q(history_date__gt=min(claimed_at.values()))
        for pk, kind, at in versions.filter(late).values_list("id", "history_type", "history_date"):
            if kind == "~" or at > claimed_at.get(parcels[pk].declaration_id, at):
                ids.add(pk)
    installations = Installation.objects.filter(Among("parcel", parcels)).exclude(damages=None)
    ids.update(installations.values_list("parcel", flat=True))
    touched = defaultdict(list)
    for pk in sorted(ids):
        touched[parcels[pk].declaration_id].append(parcels[pk])
    return touched


class _Past:
    """The raises that one policy has had since its first loss."""

    def __init__(self, pk: int, trial: Trial, parcels: list[InsuredParcel]) -> None:
        self.trial, self.source = trial, trial.clause(Procedure.CAPITAL)
        self.facts: list[Step] = []
        self.since = eve_of_first_loss(pk)
        claims = Claim.objects.filter(declaration=pk).exclude(state=Claim.State.WITHDRAWN)
        self.claimed_at = Claim.history.filter(id__in=claims.values("pk")).aggregate(at=Min("history_date"))[
            "at"
        ]
        self.versions = versions_by_id(
            InsuredParcel.history.filter(Among("id", (parcel.pk for parcel in parcels)))
        )
        self.amendments = list(Amendment.objects.filter(declaration=pk))

    def without_raises(self, stored: InsuredParcel) -> Parcel:
        """Notes each raise that it takes out."""
        parcel, where = self.trial.parcels[str(stored.number)], {"parcel": str(stored.number)}
        versions = self.versions.get(stored.pk, [])
        lines = [(it, line) for it in self.amendments for line in it.lines if line.parcel == stored.number]
        if versions and self._came_late(versions[0]) and not any(line.new for _amendment, line in lines):
            self._note(Change("", None, {"id": parcel.id}, where), stamp_of(versions[0]))
            return replace(without(parcel, lambda _loss: True), **_NOTHING[parcel.has_seedlings])
        lowered: dict[str, Any] = {}
        if then := version_at(self.since, versions):
            for name in _VALUE:
                before, now = getattr(then, name) or 0, getattr(stored, name) or 0
                # An amendment has rules of its own for a raise that comes after a loss.
                before += sum(
                    line.after - line.before
                    for amendment, line in lines
                    if line.field == name and _applied_after(amendment, then.history_date)
                )
                if now > before:
                    change = Change(name, to_json(Decimal(before)), to_json(Decimal(now)), where)
                    self._note(change, last_change(stored.history.all(), name))
                    lowered[name] = max(Fraction(getattr(parcel, name)) - Fraction(now - before), ZERO)
        if "seedlings" in lowered:
            lowered["seedlings"] = int(lowered["seedlings"])
        return replace(parcel, installations=tuple(self._installations(stored, parcel)), **lowered)

    def _installations(self, stored: InsuredParcel, parcel: Parcel) -> Iterator[Any]:
        for item in parcel.installations:
            where = {"parcel": parcel.id, "installation": item.id}
            record = stored.installations.get(number=item.id.rpartition("-")[2])
            versions = versions_by_id(record.history.all()).get(record.pk, [])
            if versions and self._came_late(versions[0]):
                self._note(Change("", None, {"id": item.id}, where), stamp_of(versions[0]))
            elif (then := version_at(self.since, versions)) and record.capital > then.capital:
                change = Change("capital", to_json(then.capital), to_json(record.capital), where)
                self._note(change, last_change(record.history.all(), "capital"))
                yield replace(item, capital=Fraction(then.capital))
            else:
                yield item

    def _came_late(self, first: Any) -> bool:
        """Added by a person or a file when the office already knew of a loss."""
        is_entered = bool(first.history_user_id or first.history_change_reason)
        return (
            is_entered
            and first.history_type == "+"
            and first.history_date > (self.claimed_at or first.history_date)
        )

    def _note(self, change: Change, stamp: dict[str, Any]) -> None:
        self.facts.append(step("raised", self.source, **change.where, change=asdict(change), **stamp))


def _applied_after(amendment: Amendment, moment: datetime) -> bool:
    applied = amendment.history.filter(state=Amendment.State.APPLIED)
    is_applied = amendment.state == Amendment.State.APPLIED
    return is_applied and not applied.filter(history_date__lte=moment).exists()
