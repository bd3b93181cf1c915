"""A SIGPAC parcel's past seasons, and the rain cap and high-loss type that follow from them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from common.exact import ZERO
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.steps import Step, step
from tariffs.rulebook.tables.yields import Memory


@dataclass(frozen=True, slots=True)
class PastSeason:
    harvest_year: int
    crop: str
    area_ha: Fraction
    insured_kg: Fraction
    variety: str = ""
    variety_group: int | None = None
    age_years: int | None = None
    complementary_kg: Fraction = ZERO
    ceiling_kg: Fraction | None = None
    final_kg: Fraction | None = None
    """None where there was no loss."""
    hail_loss_kg: Fraction = ZERO
    frost_loss_kg: Fraction = ZERO
    rain_indemnity: Fraction = ZERO
    rain_premium: Fraction = ZERO
    high_loss_type: int | None = None


@dataclass(frozen=True, slots=True)
class Background:
    """What is known of a proposal beyond itself. Both mappings are by parcel number."""

    harvest_year: int
    seasons: Mapping[int, Sequence[PastSeason]] = field(default_factory=dict)
    granted_kg_ha: Mapping[int, Fraction] = field(default_factory=dict)
    farm_granted_kg_ha: Fraction | None = None

    def recent(self, parcel: int, count: int) -> list[PastSeason]:
        years = range(self.harvest_year - count, self.harvest_year)
        return [season for season in self.seasons.get(parcel, ()) if season.harvest_year in years]


@dataclass(frozen=True, slots=True)
class Finding:
    """A measure that the past imposes. Its value is None where the past imposes none."""

    value: Fraction | None
    steps: tuple[Step, ...]


def total(amounts: Iterable[Fraction]) -> Fraction:
    return sum(amounts, ZERO)


def rain_cap(parcel: int, facts: Situation, background: Background) -> Finding | None:
    """Grape 25ª. None where the plan has no such cap, or nothing is known of the parcel."""
    if not background.seasons.get(parcel) or not (
        rule := facts.search("parcel_memories", memory=Memory.RAIN)
    ):
        return None
    seasons = background.recent(parcel, rule["seasons"])
    loss_years = len({season.harvest_year for season in seasons if season.rain_indemnity})
    paid = total(season.rain_indemnity for season in seasons)
    if not (premium := total(season.rain_premium for season in seasons)):
        return Finding(None, (step("no_rain_premium", rule, seasons=rule["seasons"]),))
    ratio = 100 * paid / premium
    counted = step("rain_ratio", rule, ratio, seasons=rule["seasons"], paid_eur=paid, premium_eur=premium)
    if cap := facts.search("rain_cap_scale", loss_years=loss_years, ratio_pct=ratio):
        return Finding(cap["pct"], (counted, step("rain_cap", cap, cap["pct"], years=loss_years)))
    return Finding(None, (counted, step("no_rain_cap", rule, years=loss_years)))


def high_loss_type(parcel: int, facts: Situation, background: Background) -> Finding | None:
    """Fruit 15ª.I.1.B. The text does not say which of several types counts: the latest does."""
    if not background.seasons.get(parcel):
        return None
    if not (rule := facts.search("parcel_memories", memory=Memory.HIGH_LOSS)):
        return None
    seasons = background.recent(parcel, rule["seasons"])
    if marked := [
        (season.harvest_year, season.high_loss_type) for season in seasons if season.high_loss_type
    ]:
        year, kind = max(marked)
        return Finding(Fraction(kind), (step("high_loss", rule, Fraction(kind), year=str(year)),))
    return Finding(None, (step("no_high_loss", rule, seasons=rule["seasons"]),))
