"""A case: one declaration with all that was appraised on it. `docs/cases.md` describes each field."""

from dataclasses import field
from datetime import date, timedelta
from typing import Annotated, Self

from pydantic import Field, model_validator

from claims.engine.fields import (
    Amount,
    Count,
    Day,
    LossType,
    Name,
    Percent,
    Positive,
    ProvinceCode,
    Serial,
    SignedPercent,
    record,
)
from claims.engine.rationals import ZERO, Fraction
from claims.engine.samples import Measure, NextCrop, TreeCount
from common.translation import gettext as _
from tariffs.rulebook.vocabulary import (
    Destination,
    GrowthStage,
    Guarantee,
    Option,
    Risk,
    Training,
    Work,
    Zone,
)


@record
class Pruning:
    date: Day
    quantity_pct: Percent


@record
class Loss:
    """What any damage, to a crop or to an installation, says about its cause."""

    risk: Risk
    date: Day
    notified_on: Day | None = None
    exclusion: Name | None = None


@record
class Damage(Loss):
    guarantee: Guarantee = Guarantee.PRODUCTION
    pct: Percent | None = None
    quality_pct: Percent = ZERO
    measure: Measure | None = None
    affected_area_ha: Positive | None = None
    fallen_block: bool = False
    compensation: Amount = ZERO
    deduction: Amount = ZERO
    pruning: Pruning | None = None

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if self.guarantee is Guarantee.INSTALLATIONS:
            raise ValueError(_("el daño de una instalación se indica en la propia instalación"))
        if (self.pct is None) == (self.measure is None):
            raise ValueError(_("indique el porcentaje (pct) o la medición (measure), y solo uno de los dos"))
        if self.quality_pct > (self.pct or 0):
            raise ValueError(_("la parte de calidad (quality_pct) no puede superar el daño (pct)"))
        if self.pruning and self.pruning.date < self.date:
            raise ValueError(_("la poda no puede ser anterior al siniestro"))
        counts_trees = isinstance(self.measure, TreeCount | NextCrop)
        if self.measure and counts_trees != (self.guarantee is Guarantee.PLANTATION):
            raise ValueError(_("los frutos y racimos miden la producción, y los árboles, la plantación"))
        return self


@record
class InstallationDamage(Loss):
    structural: bool = False
    rebuilt: bool = False
    salvage: Amount = ZERO
    debris: Amount = ZERO
    cover_cost: Amount = ZERO
    cover_age_months: Amount | None = None
    cover_life_months: Positive | None = None
    other_cost: Amount = ZERO

    @model_validator(mode="after")
    def _cover_has_an_age(self) -> Self:
        if self.cover_cost and None in (self.cover_age_months, self.cover_life_months):
            raise ValueError(_("el coste de la cubierta necesita su edad y su vida útil, en meses"))
        return self


@record
class Installation:
    id: Name
    kind: Name
    capital: Positive
    replacement_value: Positive
    age_years: Amount
    certified: bool = False
    damage: InstallationDamage | None = None
    later_damages: tuple[InstallationDamage, ...] = ()

    @property
    def damages(self) -> tuple[InstallationDamage, ...]:
        return (self.damage, *self.later_damages) if self.damage else self.later_damages


@record
class PricedWork:
    """Bagging or thinning that the insured price includes."""

    kind: Work
    due_on: Day
    done: bool = False
    needless: bool = False
    quantity_pct: Percent | None = None
    cost: Amount | None = None
    max_price_with: Positive | None = None
    max_price_without: Positive | None = None


@record
class Parcel:
    id: Name
    province: ProvinceCode
    comarca: Serial
    municipality: Serial | None = None
    zone: Zone | None = None
    crop: Name
    variety: Name | None = None
    variety_group: Serial | None = None
    extra_early: bool = False
    destination: Destination = Destination.STANDARD
    irrigated: bool = False
    bagged: bool = False
    under_net: bool = False
    gibberellic: bool = False
    training: Training | None = None
    area_ha: Positive
    insured_kg: Amount | None = None
    seedlings: Count | None = None
    price: Positive
    complementary_kg: Amount = ZERO
    late_raise: Amount = ZERO
    previous_insured_kg: Amount | None = None
    ceiling_kg: Positive | None = None
    expected_kg: Amount | None = None
    cover_until: Day | None = None
    harvested_on: Day | None = None
    next_policy_from: Day | None = None
    previous_module: Name | None = None
    stages: dict[GrowthStage, Day] = field(default_factory=dict)
    high_loss_type: LossType | None = None
    rain_cap_pct: Percent | None = None
    sigpac_missing: bool = False
    samples_missing: bool = False
    husbandry_pct: Percent = ZERO
    work: PricedWork | None = None
    damages: tuple[Damage, ...] = ()
    installations: tuple[Installation, ...] = ()

    @model_validator(mode="after")
    def _has_one_quantity(self) -> Self:
        if (self.insured_kg is None) == (self.seedlings is None):
            raise ValueError(
                _("indique los kilos (insured_kg) o los plantones (seedlings), y solo uno de los dos")
            )
        if self.has_seedlings and (self.complementary_kg or self.expected_kg is not None):
            raise ValueError(_("una parcela de plantones no tiene kilos complementarios ni esperados"))
        return self

    @property
    def has_seedlings(self) -> bool:
        return self.seedlings is not None

    @property
    def principal(self) -> Fraction:
        """Kilos or seedlings of the principal insurance."""
        return Fraction(self.seedlings or 0) if self.insured_kg is None else self.insured_kg

    @property
    def total_insured(self) -> Fraction:
        return self.principal + self.complementary_kg


@record
class Holder:
    bonus_pct: SignedPercent = ZERO
    high_loss_type: LossType | None = None
    low_loss: bool = False
    renewal: bool = False


@record
class Findings:
    premium_paid: Amount | None = None
    premium_due: Positive | None = None
    uninsured_producing_ha: Amount = ZERO
    uninsured_seedling_ha: Amount = ZERO
    misstated_real_area_ha: Positive | None = None
    uninsured_installations: dict[str, Amount] = field(default_factory=dict)
    inspection_refused: bool = False

    @model_validator(mode="after")
    def _has_both_premiums(self) -> Self:
        if (self.premium_paid is None) != (self.premium_due is None):
            raise ValueError(_("la regla de equidad necesita la prima pagada y la debida"))
        return self


_USUAL_HOLDER, _NO_FINDINGS = Holder(), Findings()


@record
class Case:
    id: Name
    plan: Name
    module: Name
    options: dict[Option, Name] = field(default_factory=dict)
    cover_from: Day
    contracted_on: Day | None = None
    complementary_from: Day | None = None
    holder: Holder = _USUAL_HOLDER
    findings: Findings = _NO_FINDINGS
    parcels: Annotated[tuple[Parcel, ...], Field(min_length=1)]

    @property
    def contract_date(self) -> date:
        """By default the eve of the cover's effect, as on a renewal, which has no waiting days."""
        return self.contracted_on or self.cover_from - timedelta(1)
