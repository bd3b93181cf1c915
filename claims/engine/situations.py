"""The facts of a declaration and of each parcel, as the tariff tables name them."""

from datetime import date

from claims.engine.case import Case, Loss, Parcel
from claims.engine.rationals import ZERO
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.facts import NOT_INSURED, option_fact
from tariffs.rulebook.mix import production_mix
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.varieties import implied_traits
from tariffs.rulebook.vocabulary import GrowthStage, Guarantee, Option, Procedure

_REACHED_ON = {stage: f"{stage}_reached_on" for stage in GrowthStage}
_CHOICE_OF = {option: option_fact(option) for option in Option}
# Reading a fact that was given as unknown is quicker than reading one that is missing.
_UNKNOWN = dict.fromkeys([*_REACHED_ON.values(), *_CHOICE_OF.values()])


def declaration_situation(book: Rulebook, case: Case) -> Situation:
    holder = case.holder
    values = [(parcel.crop, kg * parcel.price) for parcel in case.parcels if (kg := parcel.insured_kg)]
    situation = Situation(
        book,
        module=case.module,
        holder_loss=holder.high_loss_type or 0,
        low_loss=holder.low_loss,
        has_bonus=holder.bonus_pct < 0,
        renewal=holder.renewal,
        contracted_on=case.contract_date,
    )
    situation |= _UNKNOWN
    situation |= production_mix(book, values)
    for option, choice in case.options.items():
        situation[_CHOICE_OF[option]] = choice
    return situation


def parcel_situation(declaration: Situation, parcel: Parcel) -> Situation:
    situation = declaration.given(
        province=parcel.province,
        comarca=parcel.comarca,
        municipality=parcel.municipality,
        zone=parcel.zone,
        crop=parcel.crop,
        variety=parcel.variety,
        variety_group=parcel.variety_group,
        extra_early=parcel.extra_early,
        destination=parcel.destination,
        seedlings=parcel.has_seedlings,
        irrigated=parcel.irrigated,
        bagged=parcel.bagged,
        under_net=parcel.under_net,
        gibberellic=parcel.gibberellic,
        training=parcel.training,
        cover_until=parcel.cover_until,
        harvested_on=parcel.harvested_on,
        parcel_loss=parcel.high_loss_type or 0,
        rain_cap=parcel.rain_cap_pct or ZERO,
        previous_module=parcel.previous_module,
    )
    if parcel.previous_module and parcel.previous_module not in situation.book["modules"].branches:
        # It is none of the modules that a row can ask for, and must not pass for a missing record.
        situation["previous_module"] = NOT_INSURED
    if parcel.variety or parcel.extra_early:
        for fact, row in implied_traits(situation).items():
            situation[fact] = row[fact]
    for stage, day in parcel.stages.items():
        situation[_REACHED_ON[stage]] = day
    return situation


def loss_situation(parcel: Situation, loss: Loss, guarantee: Guarantee) -> Situation:
    return parcel.given(risk=loss.risk, guarantee=guarantee, loss_date=loss.date)


def date_of(parcel: Situation, moment: date | GrowthStage | None) -> date | None:
    """A growth stage with no date on record sets no limit."""
    if not isinstance(moment, GrowthStage):
        return moment
    recorded = parcel[_REACHED_ON[moment]]
    return recorded and max(recorded, earliest_date(parcel, moment) or recorded)


def earliest_date(situation: Situation, stage: GrowthStage) -> date | None:
    """The day before which the parcel's variety is not taken to have reached a growth stage."""
    choice = situation.search("end_choices") if situation["variety"] else None
    if not choice or not (groups := choice["ripening_groups"]):
        return None
    by_end_date = dict(zip(choice["dates"], groups, strict=False))
    group = groups[0] if len(groups) == 1 else by_end_date.get(situation["cover_until"])
    limit = situation.search("earliest_stages", growth_stage=stage, ripening_group=group)
    return limit["not_before"] if limit else None


def clause(situation: Situation, procedure: Procedure) -> Row:
    return situation.book.tables["clauses"].entries.get(procedure) or situation.find(
        "clauses", procedure=procedure
    )
