"""The look-ups that a plan must be able to answer: those that settling any of its covers can make."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from tariffs.rulebook.conditions import Range
from tariffs.rulebook.covers import Cover
from tariffs.rulebook.outcomes import Explorer
from tariffs.rulebook.situation import DERIVED
from tariffs.rulebook.stages import Stage
from tariffs.rulebook.tables.terms import RateTable
from tariffs.rulebook.vocabulary import Guarantee, Parameter, Risk, StageKind

Need = tuple[str, Mapping[str, Any]]
"""A table, and the facts that are known when it is asked. The rest may have any value."""

# These are asked only in some cases. Any other table that has rows must answer for every cover.
_ASKED_IN_PART = {
    "risks",
    "periods",
    "terms",
    "floors",
    "guaranteed_shares",
    "parameters",
    "penalties",
    *RateTable,
}
_PARAMETER_GUARANTEES = {
    Parameter.AFFECTED_AREA_MIN_HA: (Guarantee.PRODUCTION, Guarantee.PLANTATION),
    Parameter.COVER_MONTHS: (Guarantee.PLANTATION, Guarantee.INSTALLATIONS),
    Parameter.SALVAGE_LIMIT_PCT: (Guarantee.INSTALLATIONS,),
    Parameter.INSTALLATION_MINIMUM_PCT: (Guarantee.INSTALLATIONS,),
    Parameter.OLD_INSTALLATION_LIMIT_PCT: (Guarantee.INSTALLATIONS,),
    Parameter.UNDERINSURED_AT_PCT: (Guarantee.INSTALLATIONS,),
}


def needs(explorer: Explorer, covers: Sequence[Cover]) -> Iterator[Need]:
    book = explorer.book
    guarantees = [g for g in Guarantee if g is not Guarantee.INSTALLATIONS or book["installations"].rows]
    whole = [
        name
        for name, table in book.tables.items()
        if table.rows and not table.spec.exceptions and name not in _ASKED_IN_PART
    ]
    yield from _of_the_plan(explorer, guarantees)
    farms: dict[Any, list[tuple[Cover, Stage]]] = defaultdict(list)
    for cover in covers:
        yield from ((name, cover.facts) for name in ("classes", "end_dates", *whole))
        for guarantee in guarantees:
            if guarantee is Guarantee.PRODUCTION and cover.facts["seedlings"]:
                continue
            covered: set[Risk] = set()
            yield from _of_risks(explorer, {**cover.facts, "guarantee": guarantee}, covered)
            for stage in cover.stages:
                if stage.guarantee is guarantee and covered.intersection(stage.risks):
                    yield from _of_floors(cover, stage, covered)
                    yield from _of_terms(explorer, stage, cover.facts_in(stage))
                    if stage.kind is not StageKind.PARCEL:
                        farms[_farm_key(explorer, cover, stage)].append((cover, stage))
    for (cover, stage), *other_crops in farms.values():
        if other_crops:
            # A farm that grows several crops is settled as one of no crop.
            yield from _of_terms(explorer, stage, cover.facts_in(stage) | {"crop": None})


def _of_the_plan(explorer: Explorer, guarantees: Sequence[Guarantee]) -> Iterator[Need]:
    book = explorer.book
    yield from ((name, {}) for name in ("modules", "crops", "clauses", "deadlines"))
    yield "penalties", {"extent_pct": Range(((">", 0),))}
    for module in book["modules"].branches:
        for parameter in Parameter:
            for guarantee in _PARAMETER_GUARANTEES.get(parameter, guarantees):
                if guarantee in guarantees:
                    yield "parameters", {"parameter": parameter, "guarantee": guarantee, "module": module}
    asked = {name for table in book.tables.values() for row in table.rows for name in row.when}
    yield from ((table, {}) for fact, (table, _) in DERIVED.items() if fact in asked and not book[table].rows)
    for row in book["bunch_tables"].rows:
        yield "bunch_tables", {}
        if row["by_berries"]:
            yield "berry_factors", {}
        if row["curve"]:
            yield from (("bunch_curves", {"curve": row["curve"], "quantity_pct": end}) for end in (0, 100))


def _of_risks(explorer: Explorer, known: dict[str, Any], covered: set[Risk]) -> Iterator[Need]:
    """Also gathers in `covered` the risks that damages can end up being settled as."""
    areas = {row["covered"] for row in explorer.winners("fruit_set_areas", known)}
    for area in sorted(areas) or [None]:
        for risk in Risk:
            case = known | {"risk": risk, "fruit_set_area": area}
            yield "risks", case
            for row in explorer.winners("risks", case):
                if not row["covered"]:
                    continue
                covered.add(settled_as := row["treated_as"] or risk)
                if known["guarantee"] is Guarantee.PRODUCTION:
                    yield "periods", (treated := case | {"risk": settled_as})
                    for period in explorer.winners("periods", treated):
                        if period["before_start"]:
                            covered.add(period["before_start"])
                            yield "periods", case | {"risk": period["before_start"]}


def _of_floors(cover: Cover, stage: Stage, covered: set[Risk]) -> Iterator[Need]:
    carried = [risk for lender in cover.stages if lender.name in stage.carry for risk in lender.risks]
    known = cover.facts_in(stage)
    yield from (("floors", known | {"risk": risk}) for risk in (*stage.risks, *carried) if risk in covered)
    if stage.guarantee is Guarantee.PLANTATION:
        yield "tree_losses", cover.facts


def _of_terms(explorer: Explorer, stage: Stage, known: Mapping[str, Any]) -> Iterator[Need]:
    if stage.kind is StageKind.GUARANTEED:
        yield "guaranteed_shares", known
        return
    yield "terms", known
    for row in explorer.winners("terms", known):
        for rate in (row["minimum"], row["deductible"]):
            if isinstance(rate, RateTable):
                yield rate.value, known
            if rate is RateTable.FARM:
                yield from ((name, known) for name in ("comarca_levels", "farm_types"))


def _farm_key(explorer: Explorer, cover: Cover, stage: Stage) -> tuple[Any, ...]:
    """Equal for the crops that can be settled together."""
    classes = (row["crop_class"] for row in explorer.winners("classes", cover.facts))
    return (
        stage.name,
        stage.row,
        *classes,
        *(value for name, value in cover.facts.items() if name != "crop"),
    )
