"""Yield ceilings for parcels that have none stored, from the scales of the plan (fruit Annex V)."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from django.db.models import Q

from common.json_values import to_json
from common.lookups import Among
from common.problems import Refused
from policies.models import Declaration, InsuredParcel
from policies.services.proposals import proposal_from
from policies.services.yields import stored_kilos
from policies.underwriting.yields.limits import Limit, yield_limits
from policies.underwriting.yields.past import Background
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.vocabulary import Guarantee
from tariffs.services.rulebooks import current_rulebooks

_SCOPE = ("module", "province", "comarca", "crop", "extra_early")


def fill_ceilings(cases: Mapping[int, dict[str, Any]], books: Mapping[str, Rulebook]) -> None:
    """Only where a loss may be early and the crop is above its ceiling. `books` is by plan code."""
    wanting = {
        (pk, parcel["id"]): parcel
        for pk, case in cases.items()
        if (book := books.get(case["plan"])) and book["early_losses"].rows
        for parcel in case["parcels"]
        if "damages" in parcel and _wants_ceiling(book, case, parcel)
    }
    for pk, limit in _limits({pk for pk, _id in wanting}, books):
        parcel = wanting.get((pk, str(limit.parcel.number)))
        if parcel and limit.ceiling_kg and not _lacks_a_fact(limit) and limit.ceiling_kg < _expected(parcel):
            parcel["ceiling_kg"] = to_json(stored_kilos(limit.ceiling_kg))


def unknown_ceilings(declaration_ids: Collection[int]) -> dict[int, set[str]]:
    """By declaration, the ids of the parcels whose ceiling waits for their age or their variety.

    It looks at no loss, and leaves out the plans whose settlements never read a ceiling.
    """
    books = {code: book for code, book in current_rulebooks().items() if book["early_losses"].rows}
    incomplete = InsuredParcel.objects.filter(
        Among("declaration", declaration_ids), Q(age_years=None) | Q(variety=""), ceiling_kg=None
    )
    names = ("declaration", "number", "declaration__plan__code", "declaration__module", *_SCOPE[1:])
    wanting = {
        (pk, number)
        for pk, number, plan, *scope in incomplete.order_by().values_list(*names)
        if plan in books and _may_be_limited(books[plan], *scope)
    }
    unknown = defaultdict(set)
    for pk, limit in _limits({pk for pk, _number in wanting}, books):
        if (pk, limit.parcel.number) in wanting and _lacks_a_fact(limit):
            unknown[pk].add(str(limit.parcel.number))
    return dict(unknown)


def _wants_ceiling(book: Rulebook, case: Mapping[str, Any], parcel: Mapping[str, Any]) -> bool:
    if "ceiling_kg" in parcel or "insured_kg" not in parcel:
        return False
    place = (parcel["province"], parcel["comarca"], parcel["crop"], "extra_early" in parcel)
    return _may_be_limited(book, case["module"], *place) and _may_be_early(book, parcel)


@lru_cache(maxsize=4096)
def _may_be_limited(book: Rulebook, *scope: Any) -> bool:
    """A quick sieve, which takes every other condition as met: most parcels have a free yield."""
    facts = dict(zip(_SCOPE, scope, strict=True))
    return any(
        all(facts[name] in wanted for name, wanted in rule.when.items() if name in facts)
        for rule in book["yield_rules"].rows
        if rule["scale"]
    )


def _may_be_early(book: Rulebook, parcel: Mapping[str, Any]) -> bool:
    """While a stage has no date, any loss may have come before it."""
    dates = parcel.get("stages", {})
    rules = book["early_losses"].rows
    ends = [dates.get(stage) for rule in rules for stage in rule["until"]]
    always = {risk for rule in rules for risk in rule["always"] or ()}
    return any(
        damage["risk"] in always or None in ends or damage["date"] <= max(ends)
        for damage in parcel["damages"]
        if damage["guarantee"] == Guarantee.PRODUCTION
    )


def _expected(parcel: Mapping[str, Any]) -> Fraction:
    if "expected_kg" in parcel:
        return Fraction(parcel["expected_kg"])
    return Fraction(parcel["insured_kg"]) + Fraction(parcel.get("complementary_kg", 0))


def _limits(ids: Collection[int], books: Mapping[str, Rulebook]) -> Iterator[tuple[int, Limit]]:
    """Whole declarations are read, because some scales apply only to a crop that weighs enough in one."""
    if not ids:
        return
    goods: dict[int, list[Any]] = defaultdict(list)
    for parcel in InsuredParcel.objects.filter(Among("declaration", ids)):
        goods[parcel.declaration_id].append((parcel, ()))
    for declaration in Declaration.objects.filter(Among("pk", ids)).select_related("plan"):
        plan = declaration.plan
        proposal = proposal_from(books[plan.code], declaration, goods[declaration.pk])
        try:
            # With no past: a limit that rests on one is stored when it is granted.
            limits = yield_limits(proposal, Background(plan.harvest_year))
        except Refused:
            # A gap in the plan's tables is an objection to the policy, and must not stop the batch.
            continue
        yield from ((declaration.pk, limit) for limit in limits)


def _lacks_a_fact(limit: Limit) -> bool:
    if limit.kg_ha is None:
        return True
    facts = limit.parcel.facts
    if facts["variety"] or not (scale := facts.find("yield_rules")["scale"]):
        return False
    groups = (None, *facts.book["yield_varieties"].entries)
    rows = (facts.search("yield_limits", scale=scale, yield_variety=group) for group in groups)
    return len({row["kg_ha"] for row in rows if row}) > 1
