"""What the phone needs in order to assess a parcel's whole season: its kilos, its losses and their rows."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from claims.cases.ceilings import fill_ceilings, unknown_ceilings
from claims.cases.late_raises import drop_late_raises
from claims.cases.other_seasons import fill_from_other_seasons
from claims.cases.stored import case_of
from claims.engine import read_case
from claims.engine.case import Case, Loss, Parcel
from claims.engine.rationals import ONE, ZERO
from claims.engine.situations import declaration_situation, parcel_situation
from claims.fieldwork import inputs
from claims.fieldwork.entries import CROP_GUARANTEES
from claims.fieldwork.phone.field_limits import form_limits
from claims.fieldwork.phone.plan_rows import early_rule, measure_tables, variety_words, work_table
from claims.fieldwork.phone.verdicts import verdicts
from claims.fieldwork.sections import Entry
from claims.fieldwork.visit import Visit
from claims.models import Claim, Damage, NotifiedParcel
from policies.models import InsuredParcel
from tariffs.rulebook.vocabulary import Guarantee, Risk

_BOUNDLESS_KG = 10**11
# What no row and no verdict reads, or is typed afresh. Parcels that differ in nothing else share their rules.
_UNREAD: Entry = {
    **dict.fromkeys(("insured_kg", "expected_kg", "ceiling_kg", "harvested_on", "work")),
    "id": "",
    "area_ha": ONE,
    "price": ONE,
    "complementary_kg": ZERO,
    "stages": {},
    "damages": (),
    "installations": (),
}


class Seasons:
    """Raises `Refused` for a policy that the engine cannot read."""

    def __init__(self, visit: Visit) -> None:
        self.visit = visit
        self.losses = _losses(visit)
        self.case = _supposed_case(visit, self.losses)
        self.policy = declaration_situation(visit.book, self.case)
        self.parcels = {parcel.id: parcel for parcel in self.case.parcels}
        self.unknown_ceilings = unknown_ceilings([visit.declaration.pk]).get(visit.declaration.pk, set())
        self._known: dict[tuple[Any, ...], Any] = {}

    def of_parcel(self, record: InsuredParcel) -> Entry:
        parcel, alike = self.parcels[str(record.number)], self._alike(record)
        key = (repr(alike),)
        if key not in self._known:
            situation = parcel_situation(self.policy, alike)
            self._known[key] = {"early": early_rule(situation), "work": work_table(situation)}
        return {
            **self._known[key],
            "insured": parcel.total_insured,
            "complementary": parcel.complementary_kg,
            "ceiling": parcel.ceiling_kg,
            "lacksCeiling": parcel.id in self.unknown_ceilings,
            "hasTraining": parcel.training is not None,
            "damages": [_figures(damage) for damage in self.visit.damages[record.pk]],
            "losses": {claim: self._loss(alike, loss) for claim, loss in self.losses[record.pk].items()},
        }

    def installation_exclusions(self, record: InsuredParcel) -> Entry:
        loss = _loss_of(self.visit.claim)
        found: Entry = self._verdicts(self._alike(record), loss, Guarantee.INSTALLATIONS)["excluded"]
        return found

    def _alike(self, record: InsuredParcel) -> Parcel:
        return replace(self.parcels[str(record.number)], **_UNREAD)

    def _verdicts(self, parcel: Parcel, loss: Loss, guarantee: Guarantee) -> Entry:
        return verdicts(self.case, parcel, parcel_situation(self.policy, parcel), loss, guarantee)

    def _loss(self, parcel: Parcel, loss: Loss) -> Any:
        if (key := (repr(parcel), loss)) not in self._known:
            words = variety_words(parcel_situation(self.policy, parcel))
            guarantees = (Guarantee.PRODUCTION, Guarantee.PLANTATION)
            self._known[key] = {
                "risk": loss.risk,
                "isHail": loss.risk is Risk.HAIL,
                "date": loss.date,
                "form": self._form(loss, parcel),
                "tables": self._tables(parcel, loss),
                "varieties": [(word, self._tables(replace(parcel, variety=word), loss)) for word in words],
                "verdicts": {guarantee: self._verdicts(parcel, loss, guarantee) for guarantee in guarantees},
            }
        return self._known[key]

    def _tables(self, parcel: Parcel, loss: Loss) -> Entry:
        return measure_tables(
            parcel_situation(self.policy, parcel).given(risk=loss.risk, loss_date=loss.date)
        )

    def _form(self, loss: Loss, parcel: Parcel) -> Any:
        """Another claim's, with which to read an acta of it that the phone has yet to send."""
        if (loss.risk, loss.date) == (self.visit.claim.risk, self.visit.claim.occurred_on):
            return None
        if (key := (loss.risk, parcel.crop, parcel.has_seedlings)) not in self._known:
            groups = inputs.appraisal_groups(
                self.visit.book,
                risk=loss.risk,
                crop=parcel.crop,
                seedlings=parcel.has_seedlings,
                notified=True,
            )
            self._known[key] = form_limits(groups)
        return self._known[key]


def _supposed_case(visit: Visit, losses: dict[int, dict[int, Loss]]) -> Case:
    """A case gives some facts only where a stored damage needs them, so each loss is supposed to have one."""
    data, pk, books = case_of(visit.declaration), visit.declaration.pk, {visit.book.plan: visit.book}
    records = [part.record for part in visit.parts.values() if isinstance(part.record, InsuredParcel)]
    parcels = {parcel["id"]: parcel for parcel in data["parcels"]}
    for record in records:
        if record.pk in visit.notified:
            parcels[str(record.number)].setdefault("damages", []).extend(_supposed(_loss_of(visit.claim)))
    drop_late_raises(
        {pk: data | {"parcels": [each for each in parcels.values() if "late_raise" not in each]}}
    )
    for record in records:
        parcel = parcels[str(record.number)]
        parcel |= {"stages": {}, "previous_module": record.previous_module or None}
        if damages := [damage for loss in losses[record.pk].values() for damage in _supposed(loss)]:
            parcel["damages"] = damages
        if "insured_kg" in parcel:
            # A ceiling is given only to a crop that passes it.
            parcel["expected_kg"] = _BOUNDLESS_KG
    fill_from_other_seasons({pk: data}, books)
    fill_ceilings({pk: data}, books)
    return read_case(data)


def _supposed(loss: Loss) -> list[Entry]:
    return [
        {"risk": loss.risk, "date": loss.date.isoformat(), "guarantee": guarantee, "pct": 0}
        for guarantee in CROP_GUARANTEES
    ]


def _losses(visit: Visit) -> dict[int, dict[int, Loss]]:
    """By parcel and claim: those that have a damage, and those that may get one."""
    claims = Claim.objects.filter(declaration=visit.declaration).in_bulk()
    losses: dict[int, dict[int, Loss]] = defaultdict(dict)
    for parcel, damages in visit.damages.items():
        losses[parcel] = {damage.claim_id: _loss_of(claims[damage.claim_id]) for damage in damages}
    for notice in NotifiedParcel.objects.filter(claim__in=claims):
        loss = _loss_of(claims[notice.claim_id])
        losses[notice.parcel_id][notice.claim_id] = replace(
            loss, notified_on=notice.notified_on or loss.notified_on
        )
    return losses


def _loss_of(claim: Claim) -> Loss:
    return Loss(risk=Risk(claim.risk), date=claim.occurred_on, notified_on=claim.notified_on)


def _figures(damage: Damage) -> Entry:
    names = ("guarantee", "pct", "quality_pct", "measure", "affected_area_ha", "exclusion")
    return {"claim": damage.claim_id} | {name: getattr(damage, name) for name in names}
