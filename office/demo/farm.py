"""One grower's policy, from its draft to its premium."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from random import Random

from common.problems import Refused
from office.demo import growers
from office.demo.cast import Cast
from office.demo.clock import Story, days
from office.demo.districts import SEGRIA, Cover, District
from office.demo.outlines import draw_farm
from office.demo.plans import plan_for
from policies.models import Declaration, Installation, InsuredParcel, Receipt
from policies.services.collection import record_payment
from policies.services.drafts import save_cover, save_goods
from policies.services.edit_rules import Good
from policies.services.issue import issue_declaration, preview_issue
from policies.services.numbers import proposed_number
from tariffs.rulebook.tables.payment import PaymentMethod

_NET_EUROS_PER_M2 = Decimal("1.5")


@dataclass
class Farm:
    cast: Cast
    serial: int
    district: District
    harvest: int
    cover: Cover
    scale: int = 1
    """How many times larger than a family's its parcels are."""
    yield_pct: int = 100
    """What it declares, against the district's usual yield."""
    has_hail_net: bool = False
    declaration: Declaration = field(init=False)
    parcels: list[InsuredParcel] = field(init=False)
    dice: Random = field(init=False)

    def __post_init__(self) -> None:
        self.dice = Random(self.serial)

    def draft(self, day: date) -> Story:
        yield day
        holder = growers.make_holder(self.serial, self.dice)
        if self.scale > 1:
            holder.name = f"Finca {holder.name.split()[-1]} e Hijos"
        if self.district is SEGRIA and self.serial % 3 == 0:
            holder.language = "ca"
        holder._history_user = self.cast.clerk  # type: ignore[attr-defined]
        holder.save()
        plan = plan_for(self.district.plan, self.harvest, self.cast)
        module, options = self.cover
        self.declaration = Declaration(
            number=proposed_number(plan),
            holder=holder,
            plan=plan,
            module=module,
            options=options,
            contracted_on=day,
            assigned_yield=self.district.assigned_yield,
        )
        save_cover(declaration=self.declaration, by=self.cast.clerk)
        self._declare_parcels()

    def issue(self) -> Receipt:
        clerk = self.cast.clerk
        preview = preview_issue(declaration=self.declaration, by=clerk)
        if not preview.quote:
            raise Refused(" ".join(objection.message for objection in preview.objections))
        return issue_declaration(
            declaration=self.declaration,
            by=clerk,
            method=PaymentMethod.TRANSFER,
            seen_cost=preview.quote.holder_pays,
        )

    def subscribe(self, day: date) -> Story:
        yield from self.draft(day)
        receipt = self.issue()
        yield (paid_on := day + days(1))
        record_payment(receipt=receipt, amount=receipt.amount, paid_on=paid_on, by=self.cast.clerk)
        self.declaration.refresh_from_db()
        self.parcels = list(self.declaration.parcels.all())

    def _declare_parcels(self) -> None:
        count = self.dice.randint(3, 4)
        parcels = growers.make_parcels(self.declaration, count, self.serial, self.district, self.dice)
        for parcel in parcels:
            parcel.area_ha *= self.scale
            parcel.insured_kg = round((parcel.insured_kg or Decimal(0)) * self.scale * self.yield_pct / 100)
        self._save(*parcels)
        draw_farm(parcels, self.district, self.dice)
        if self.has_hail_net:
            m2 = parcels[0].area_ha * 10_000
            capital = m2 * _NET_EUROS_PER_M2
            self._save(
                Installation(parcel=parcels[0], kind="hail_net", units=m2, capital=capital, age_years=3)
            )

    def _save(self, *goods: Good) -> None:
        policy = self.declaration
        policy.refresh_from_db()
        save_goods(declaration=policy, revision=policy.revision, saved=goods, removed=(), by=self.cast.clerk)
