"""What happens to one claim: its notice, visits, dispute and revision."""

from dataclasses import dataclass, field
from datetime import date, time
from decimal import Decimal

from django.contrib.auth.models import User
from django.utils import timezone

from claims.fieldwork.damage_inputs import Method
from claims.fieldwork.disputes import record_step
from claims.models import Claim, Inspection
from claims.models.disputes import STEPS
from claims.notices.moves import register_notice, reopen_claim
from claims.notices.visits import announce_visit, assign_adjuster, name_of
from office.demo import growers
from office.demo.clock import Story, at, days
from office.demo.districts import Event
from office.demo.farm import Farm
from office.demo.fieldwork import appraisal, first_look, sign_acta, torn_net
from policies.models import Installation

Kind = Inspection.Kind
OBJECTION = "La muestra se tomó en las filas más resguardadas: el daño es bastante mayor."


@dataclass
class Loss:
    farm: Farm
    event: Event
    adjuster: User
    method: Method = Method.TYPED
    remarks: str = ""
    claim: Claim = field(init=False)
    damages: dict[int, Decimal] = field(init=False)
    """By parcel number."""

    def notify(self) -> Story:
        yield (day := self.event.day + days(1))
        farm, event = self.farm, self.event
        hits = {parcel.number: growers.damage_pct(event, farm.dice) for parcel in farm.parcels}
        self.damages = {number: pct for number, pct in hits.items() if pct}
        self.damages.setdefault(1, Decimal(event.damage_pct[0]))
        self.claim = register_notice(
            declaration=farm.declaration,
            parcels=[parcel for parcel in farm.parcels if parcel.number in self.damages],
            risk=event.risk,
            occurred_on=event.day,
            notified_on=day,
            remarks=self.remarks,
            by=farm.cast.clerk,
        )

    def assign(self, visit_on: date | None = None) -> Story:
        yield from self.notify()
        yield self.event.day + days(2)
        assign_adjuster(claims=[self.claim], adjuster=self.adjuster, by=self.farm.cast.clerk)
        if visit_on:
            visit_at = at(visit_on, time(9 + self.farm.serial % 4))
            announce_visit(claim=self.claim, visit_at=visit_at, by=self.adjuster)

    def inspect(self) -> Story:
        day = self.event.day + days(5 + self.farm.serial % 3)
        yield from self.assign(visit_on=day)
        yield day
        looks = {number: first_look(pct) for number, pct in self.damages.items()}
        sign_acta(self.claim, Kind.IMMEDIATE, looks)

    def appraise(self, day: date, *, objection: str = "") -> Story:
        yield day
        nets = Installation.objects.filter(parcel__declaration=self.farm.declaration)
        installations = torn_net(net) if (net := nets.first()) else {}
        self._sign(Kind.FINAL, objection=objection, installations=installations)

    def dispute(self, day: date) -> Story:
        """As far as the naming of each side's expert."""
        yield from self.appraise(day, objection=OBJECTION)
        yield day + days(1)
        self._record("requested_on")
        yield day + days(6)
        self._record("experts_named_on", insurer_expert=name_of(self.adjuster), holder_expert="Pau Ribes Gil")

    def resolve(self, day: date) -> Story:
        yield day
        self._record("jointly_appraised_on")
        self._raise_damages(7)
        self._sign(Kind.CONTRADICTORY, remarks="Los dos peritos repiten el muestreo y acuerdan el daño.")

    def revise(self, day: date) -> Story:
        yield day
        reason = "En la recolección aparecen daños que no se veían al tasar."
        reopen_claim(claim=self.claim, reason=reason, by=self.farm.cast.clerk)
        yield day + days(2)
        self._raise_damages(4)
        self._sign(Kind.FINAL, remarks=reason)

    def _raise_damages(self, points: int) -> None:
        self.damages = {number: pct + points for number, pct in self.damages.items()}

    def _record(self, step: str, **experts: str) -> None:
        clerk, today = self.farm.cast.clerk, timezone.localdate()
        record_step(claim=self.claim, by=clerk, step=STEPS[step], on=today, experts=experts)

    def _sign(self, kind: Inspection.Kind, *, objection: str = "", **more: object) -> None:
        farm = self.farm
        parcels = {
            parcel.number: appraisal(self.method, pct, growers.expected_kg(parcel), farm.dice)
            for parcel in farm.parcels
            if (pct := self.damages.get(parcel.number))
        }
        sign_acta(self.claim, kind, parcels, objection=objection, **more)
