"""What happens to one claim: its notice, visits, dispute and revision."""

from dataclasses import dataclass, field
from datetime import date, time
from decimal import Decimal

from django.contrib.auth.models import User
from django.utils import timezone

from claims.fieldwork.appraisals import save_appraised
from claims.fieldwork.damage_inputs import Method
from claims.fieldwork.disputes import record_step
from claims.models import Appraisal, Claim, Inspection
from claims.models.disputes import STEPS
from claims.notices.moves import register_notice, reopen_claim
from claims.notices.visits import announce_visit, assign_adjuster, name_of
from claims.settlements.drafts import settle_declarations
from office.demo import growers
from office.demo.clock import Story, at, days
from office.demo.districts import Event
from office.demo.farm import Farm
from office.demo.fieldwork import Typed, appraisal, first_look, season_facts, sign_acta, torn_net
from policies.models import Installation

Kind = Inspection.Kind
_FIRST_HARVEST_MONTH = 6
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
    facts: dict[int, Typed] = field(init=False, default_factory=dict)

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

    def retype(self, day: date) -> Story:
        """A clerk overwrites a signed figure, which raises a doubt."""
        yield day
        damage = self.claim.damages.order_by("pk")[0]
        damage.pct = self.damages[damage.parcel.number] + 30
        save_appraised(damage, by=self.farm.cast.clerk)
        settle_declarations(ids=[self.claim.declaration_id])

    def _raise_damages(self, points: int) -> None:
        self.damages = {number: pct + points for number, pct in self.damages.items()}

    def _record(self, step: str, **experts: str) -> None:
        clerk, today = self.farm.cast.clerk, timezone.localdate()
        record_step(claim=self.claim, by=clerk, step=STEPS[step], on=today, experts=experts)

    def _sign(self, kind: Inspection.Kind, *, objection: str = "", **more: object) -> None:
        farm = self.farm
        # The first final acta after the spring finds the crop picked, and later ones keep its date.
        if not self.facts:
            is_picked = (
                timezone.localdate().month >= _FIRST_HARVEST_MONTH or timezone.localdate().year > farm.harvest
            )
            self.facts = {parcel.number: season_facts(parcel, is_picked=is_picked) for parcel in farm.parcels}
        parcels = {number: dict(facts) for number, facts in self.facts.items() if facts}
        # The phone starts from the kilos that another claim's acta recorded.
        appraised = Appraisal.objects.filter(parcel__declaration=farm.declaration, parcel__number__in=parcels)
        for number, kilos in appraised.exclude(expected_kg=None).values_list("parcel__number", "expected_kg"):
            parcels[number]["expected_kg"] = str(int(kilos))
        for parcel in farm.parcels:
            if pct := self.damages.get(parcel.number):
                parcels[parcel.number] = self.facts[parcel.number] | appraisal(
                    self.method, pct, parcel, farm.dice
                )
        sign_acta(self.claim, kind, parcels, objection=objection, **more)
