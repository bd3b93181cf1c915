"""The individual maximum yield, from a parcel's own past (fruit 12ª.I.1.A)."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from common.parsing.words import fold
from policies.underwriting.proposal import ProposedParcel
from policies.underwriting.yields.past import Background, PastSeason, high_loss_type, total
from policies.underwriting.yields.shares import CropShares
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.steps import Step, step


def individual_maximum(
    parcel: ProposedParcel, background: Background, shares: CropShares
) -> tuple[Fraction, list[Step]] | None:
    """Kilos per hectare, or None where the parcel is not limited by its past."""
    facts = parcel.facts
    if not background.seasons.get(parcel.number):
        return None
    if not (rule := facts.search("individual_yields")) or not rule["seasons"]:
        return None
    years: dict[int, list[PastSeason]] = defaultdict(list)
    for season in background.recent(parcel.number, rule["seasons"]):
        if _is_same_planting(season, facts, rule, background.harvest_year):
            years[season.harvest_year].append(season)
    if len(years) < (rule["least_seasons"] or 1):
        return None
    seasons = [season for year in years.values() for season in year]
    if not (steps := _selection(parcel, rule, seasons, background, shares)):
        return None
    yields = []
    for year in sorted(years):
        obtained, year_steps = _obtained(years[year], facts, rule, background.harvest_year)
        yields.append(obtained)
        steps += year_steps
    maximum = total(yields) / len(yields)
    steps.append(step("mean", rule, maximum, seasons=len(yields)))
    if len(yields) == rule["seasons"] and (middle := sorted(yields)[1:-1]):
        trimmed = total(middle) / len(middle)
        maximum = max(maximum, trimmed)
        steps += [step("trimmed_mean", rule, trimmed), step("higher_mean", rule, maximum)]
    return maximum, steps


def _is_same_planting(season: PastSeason, facts: Situation, rule: Row, harvest_year: int) -> bool:
    crops = facts.book["crops"].entries
    if season.crop not in crops or crops[season.crop]["species"] != crops[facts["crop"]]["species"]:
        return False
    age_today = None if season.age_years is None else season.age_years + harvest_year - season.harvest_year
    if None not in (age_today, facts["age"]) and age_today != facts["age"]:
        return False
    if rule["by_variety_group"] and season.variety_group and facts["variety_group"]:
        return bool(season.variety_group == facts["variety_group"])
    return fold(season.variety) == fold(facts["variety"] or "")


def _selection(
    parcel: ProposedParcel,
    rule: Row,
    seasons: Sequence[PastSeason],
    background: Background,
    shares: CropShares,
) -> list[Step]:
    """The first criterion that the parcel meets, if any."""
    facts = parcel.facts
    if rule["frost_loss_pct"] is not None and (insured := total(season.insured_kg for season in seasons)):
        lost = total(season.frost_loss_kg for season in seasons)
        if (ratio := 100 * lost / insured) >= rule["frost_loss_pct"]:
            return [step("chosen_by_frost", rule, ratio, lost_kg=lost, insured_kg=insured)]
    if rule["by_place"] and (share_steps := shares.test(rule, facts["crop"])) is not None:
        return [*share_steps, step("chosen_by_place", rule)]
    inherited = high_loss_type(parcel.number, facts, background)
    if facts["holder_loss"] or facts["parcel_loss"] or (inherited and inherited.value):
        return [step("chosen_by_high_loss", rule)]
    return []


def _obtained(
    seasons: Sequence[PastSeason], facts: Situation, rule: Row, harvest_year: int
) -> tuple[Fraction, list[Step]]:
    """One harvest's yield, grown by every step of age taken since."""
    year, area = seasons[0].harvest_year, total(season.area_ha for season in seasons)
    frosted = any(season.frost_loss_kg for season in seasons)
    if frosted and (excuse := facts.search("excused_harvests", harvest_year=year)):
        kilos = min(
            total(season.ceiling_kg or season.insured_kg for season in seasons),
            total(season.insured_kg for season in seasons),
            total(_production(season) + season.frost_loss_kg for season in seasons),
        )
        return kilos / area, [
            step("excused", excuse, kilos / area, year=str(year), own_kg=kilos, area_ha=area)
        ]
    kilos = total(map(_production, seasons))
    obtained = kilos / area
    steps = [step("obtained", rule, obtained, year=str(year), own_kg=kilos, area_ha=area)]
    age_then = seasons[0].age_years if facts["age"] is None else facts["age"] - (harvest_year - year)
    for age in () if age_then is None else range(age_then, age_then + harvest_year - year):
        if (growth := facts.search("yield_increments", age=age)) and growth["pct"]:
            obtained *= 1 + growth["pct"] / 100
            steps.append(step("grown", growth, obtained, age=age, next_age=age + 1, rise_pct=growth["pct"]))
    return obtained, steps


def _production(season: PastSeason) -> Fraction:
    if season.final_kg is None:
        return season.insured_kg + season.complementary_kg
    return season.final_kg + season.hail_loss_kg
