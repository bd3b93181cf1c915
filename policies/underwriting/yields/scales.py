"""The yields that a plan's annex prints, by age and variety."""

import re
from fractions import Fraction

from common.parsing.words import fold
from policies.underwriting.proposal import ProposedParcel
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import Row
from tariffs.rulebook.steps import Step, step


def variety_group(book: Rulebook, variety: str) -> str | None:
    """The group one of whose names is a run of whole words of the variety, however spaced or accented."""
    words = [fold(word) for word in re.split(r"[\s(),/-]+", variety)]
    runs = {"".join(words[start:end]) for end in range(len(words) + 1) for start in range(end)} - {""}
    for code, row in book["yield_varieties"].entries.items():
        if not runs.isdisjoint(map(fold, [row["name"], *row["names"].split(",")])):
            return str(code)
    return None


def scale_yield(parcel: ProposedParcel, scale: str) -> tuple[Fraction, list[Step]]:
    facts = parcel.facts
    group = variety_group(facts.book, facts["variety"] or "")
    row = facts.find("yield_limits", scale=scale, yield_variety=group)
    kg_ha = row["kg_ha"]
    if "yield_variety" in row.when:
        name = facts.book["yield_varieties"].entries[group]["name"]
        steps = [step("scale_of_group", row, kg_ha, age=facts["age"], group=name)]
    else:
        steps = [step("scale", row, kg_ha, age=facts["age"])]
    if kg_ha and (reduction := _reduction(parcel, steps)):
        kg_ha *= 1 - reduction["pct"] / 100
        rule = "poor_pollination" if facts["pollinators"] else "no_pollinators"
        steps.append(step(rule, reduction, kg_ha, cut_pct=reduction["pct"]))
    return kg_ha, steps


def _reduction(parcel: ProposedParcel, steps: list[Step]) -> Row | None:
    """Fruit V.2. Hives that were not declared are not there."""
    facts, enough = parcel.facts, True
    if need := facts.search("hive_needs", area_ha=parcel.area_ha):
        needed, hives = need["hives"] + need["hives_per_ha"] * parcel.area_ha, facts["hives"] or 0
        if not (enough := hives >= needed):
            steps.append(step("few_hives", need, hives=hives, needed=needed, area_ha=parcel.area_ha))
    return facts.search("yield_reductions", enough_hives=enough)
