"""A season of any size in the demo's districts. The same size gives the same rows."""

from datetime import timedelta
from decimal import Decimal
from itertools import groupby
from random import Random
from typing import Any

from benchmarks.loading import Loader
from claims.models import Appraisal, Claim, Damage, InstallationDamage
from office.demo.districts import DISTRICTS, District, Event
from office.demo.growers import damage_pct, make_holder
from policies.models import Declaration, Holder, Installation, InsuredParcel
from tariffs.models import Plan
from tariffs.rulebook.eligibility import offered_covers
from tariffs.rulebook.vocabulary import Risk, Zone
from tariffs.services.rulebooks import current_rulebook

Cover = tuple[str, dict[str, str]]

COOPERATIVE_PARCELS = 500
POLICIES_PER_COOPERATIVE = 4000
_POLICIES_PER_FLUSH = 2000
_EXTRA_EARLY_MODULE = "3M"
_ONLY_IN_PROVINCE = {"PM": 30}


def plant_season(parcels: int) -> int:
    """Returns how many policies hold them."""
    season, policies = _Season(), 0
    while parcels > 0:
        policies += 1
        is_cooperative = policies % POLICIES_PER_COOPERATIVE == 100
        count = min(parcels, COOPERATIVE_PARCELS if is_cooperative else season.dice.randint(1, 9))
        season.add_policy(policies, count)
        parcels -= count
        if policies % _POLICIES_PER_FLUSH == 0:
            season.loader.flush()
    season.loader.finish()
    return policies


def _covers(plan: Plan, district: District) -> list[list[Cover]]:
    """For each module, every way of choosing its options."""
    covers = offered_covers(current_rulebook(plan), district.crops[0])
    return [
        list(choices)
        for module, choices in groupby(covers, key=lambda cover: cover[0])
        if _ONLY_IN_PROVINCE.get(module, district.province) == district.province
    ]


class _Season:
    def __init__(self) -> None:
        self.dice, self.loader = Random(2022), Loader()
        self.plans = {plan.code: plan for plan in Plan.objects.all()}
        self.districts = [(district, _covers(self.plans[district.plan], district)) for district in DISTRICTS]

    def add_policy(self, serial: int, parcels: int) -> None:
        dice = self.dice
        district, covers = dice.choice(self.districts)
        holder = make_holder(serial, dice)
        module, options = dice.choice(dice.choice(covers))
        if parcels == COOPERATIVE_PARCELS:
            # Frost by farm and hail by parcel: its settlement has both kinds of line.
            district, (module, options) = DISTRICTS[0], DISTRICTS[0].covers[0]
        declaration = self.loader.add(
            Declaration,
            number=f"B-{serial:07}",
            holder=self.loader.add(
                Holder, nif=holder.nif, name=holder.name, iban=holder.iban, address=holder.address
            ),
            plan=self.plans[district.plan].pk,
            module=module,
            options=options,
            state=Declaration.State.IN_FORCE.value,
            cover_from=district.cover_from,
            bonus_pct=-10 if options.get("farm_deductible") == "bonus" else 0,
        )
        # Modules P and 3M insure one species a policy.
        crops = {"P": (dice.choice(district.crops),), _EXTRA_EARLY_MODULE: ("peach",)}.get(module)
        claims: dict[Event, int] = {}
        for number in range(1, parcels + 1):
            fields: dict[str, Any] = self._parcel(district, serial, number) | {
                "crop": dice.choice(crops or district.crops),
                "extra_early": module == _EXTRA_EARLY_MODULE,
            }
            parcel = self.loader.add(InsuredParcel, declaration=declaration, **fields)
            hits = {event: pct for event in district.events if (pct := damage_pct(event, dice))}
            if hits or self._one_in(3):
                expected_kg = fields["insured_kg"] * dice.randint(88, 112) // 100
                self.loader.add(Appraisal, parcel=parcel, expected_kg=expected_kg)
            for event, pct in hits.items():
                claims[event] = claims.get(event) or self._add_claim(declaration, event)
                damage = self._damage(district, event, pct, fields["area_ha"])
                self.loader.add(Damage, claim=claims[event], parcel=parcel, **damage)
            if self._one_in(20):
                self._add_installation(parcel, next((claims[event] for event in hits), None))

    def _parcel(self, district: District, serial: int, number: int) -> dict[str, Any]:
        dice, ares = self.dice, self.dice.randint(60, 650)
        place = f"{district.province}:{district.municipality}:0:0"
        return {
            "number": number,
            "sigpac": "" if self._one_in(100) else f"{place}:{serial % 999 + 1}:{number}:{serial // 999 + 1}",
            "province": district.province,
            "comarca": district.comarca,
            "municipality": district.municipality,
            "zone": dice.choice(list(Zone)).value if district.plan.startswith("fruit") else "",
            "area_ha": Decimal(ares) / 100,
            "insured_kg": ares * district.kg_per_ha * dice.randint(80, 115) // 10_000,
            "price": Decimal(district.price_cents * dice.randint(85, 120) // 100) / 100,
            "cover_until": district.cover_until,
        }

    def _add_claim(self, declaration: int, event: Event) -> int:
        return self.loader.add(
            Claim,
            declaration=declaration,
            risk=event.risk.value,
            occurred_on=event.day,
            notified_on=event.day + timedelta(self.dice.randint(0, 6)),
        )

    def _damage(self, district: District, event: Event, pct: Decimal, area_ha: Decimal) -> dict[str, Any]:
        if event.risk is Risk.HAIL and district.plan.startswith("fruit") and self._one_in(8):
            groups = {"A": self.dice.randint(80, 200), "B": self.dice.randint(20, 90), "C": int(pct)}
            return {"measure": {"groups": groups}}
        if self._one_in(12):
            return {"pct": pct / 2, "affected_area_ha": area_ha / 2}
        return {"pct": pct}

    def _add_installation(self, parcel: int, claim: int | None) -> None:
        capital = self.dice.randint(40, 200) * 100
        installation = self.loader.add(
            Installation,
            parcel=parcel,
            kind="irrigation_network",
            capital=capital,
            age_years=self.dice.randint(0, 15),
        )
        if claim and self._one_in(2):
            self.loader.add(
                InstallationDamage,
                claim=claim,
                installation=installation,
                replacement_value=capital,
                rebuilt=True,
                other_cost=capital * self.dice.randint(5, 40) // 100,
            )

    def _one_in(self, times: int) -> bool:
        return self.dice.randrange(times) == 0
