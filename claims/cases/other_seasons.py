"""What a case takes from its holder's policies of other harvests."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from claims.cases.same_parcels import SeasonParcel, counterparts
from common.lookups import Among
from policies.models import Amendment, Declaration, InsuredParcel
from policies.situations import rows_reading
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import Row
from tariffs.rulebook.vocabulary import Guarantee

Data = dict[str, Any]
Seasons = dict[int, list[SeasonParcel]]
"""One holder's parcels in one line of insurance, by harvest."""

_FIELDS = (
    *("declaration", "declaration__renews", "declaration__plan__harvest_year", "declaration__module"),
    *(
        "declaration__cover_from",
        "number",
        "sigpac",
        "province",
        "comarca",
        "municipality",
        "crop",
        "area_ha",
    ),
)


def fill_from_other_seasons(cases: Mapping[int, Data], books: Mapping[str, Rulebook]) -> None:
    """Sets `next_policy_from` and `previous_module` where a loss depends on them, and nowhere else.

    A parcel comes with the `previous_module` that staff gave it, which a stored policy overrules.
    """
    wanting = {}
    for pk, case in cases.items():
        rows = rows_reading(books[case["plan"]], "previous_module") if case["plan"] in books else ()
        for parcel in case["parcels"]:
            if not (asks_previous := bool(rows) and _depends_on(rows, case, parcel)):
                parcel.pop("previous_module", None)
            last_loss = max((loss["date"] for loss in lasting_losses(parcel)), default="")
            if last_loss or asks_previous:
                wanting[pk, int(parcel["id"])] = parcel, last_loss, asks_previous
    _forget_void_renewals({key: parcel for key, (parcel, *_rest) in wanting.items()})
    for own, seasons in with_seasons(wanting):
        parcel, last_loss, asks_previous = wanting[own.declaration, own.number]
        year = own.harvest_year
        starts = [
            other.cover_from.isoformat()
            for later in seasons
            if later > year
            for other in counterparts(own, seasons[year], seasons[later])
        ]
        if starts and min(starts) <= last_loss:
            parcel["next_policy_from"] = min(starts)
        if asks_previous and (before := counterparts(own, seasons[year], seasons.get(year - 1, ()))):
            parcel["previous_module"] = max(before, key=lambda other: other.cover_from).module


def _forget_void_renewals(parcels: Mapping[tuple[int, int], Data]) -> None:
    """A renewal copied the module of a policy that has since been declared void."""
    if not (ids := {pk for (pk, _number), parcel in parcels.items() if "previous_module" in parcel}):
        return
    renewals = Declaration.objects.filter(Among("pk", ids), renews__state=Declaration.State.VOID)
    void = dict(renewals.values_list("pk", "renews__module"))
    for (pk, _number), parcel in parcels.items():
        if pk in void and parcel.get("previous_module") == void[pk]:
            del parcel["previous_module"]


def lasting_losses(parcel: Data) -> Iterator[Data]:
    """Its losses to the plantation and the installations, whose cover outlasts the harvest."""
    yield from (damage for damage in parcel.get("damages", ()) if damage["guarantee"] != Guarantee.PRODUCTION)
    for installation in parcel.get("installations", ()):
        if "damage" in installation:
            yield from (installation["damage"], *installation.get("later_damages", ()))


def _depends_on(rows: Collection[Row], case: Data, parcel: Data) -> bool:
    """Conditions other than these are taken as met."""
    for damage in parcel.get("damages", ()):
        facts = {"module": case["module"], "crop": parcel["crop"]}
        facts |= {"guarantee": damage["guarantee"], "risk": damage["risk"]}
        for row in rows:
            if all(facts[name] in wanted for name, wanted in row.when.items() if name in facts):
                return True
    return False


def with_seasons(keys: Collection[tuple[int, int]]) -> Iterator[tuple[SeasonParcel, Seasons]]:
    """For each parcel, given by its declaration and number, whose holder has several policies in force."""
    if not keys:
        return
    holders = Declaration.objects.filter(Among("pk", {pk for pk, _number in keys})).values("holder")
    policies = Declaration.objects.in_force().filter(holder__in=holders).order_by()
    farms = defaultdict(list)
    for pk, *farm in policies.values_list("pk", "holder", "plan__line"):
        farms[tuple(farm)].append(pk)
    farm_of = {pk: farm for farm, ids in farms.items() if len(ids) > 1 for pk in ids}
    seasons: dict[Any, Seasons] = defaultdict(lambda: defaultdict(list))
    parcels = list(_parcels_in_cover(farm_of)) if farm_of else []
    for parcel in parcels:
        seasons[farm_of[parcel.declaration]][parcel.harvest_year].append(parcel)
    for parcel in parcels:
        if (parcel.declaration, parcel.number) in keys:
            yield parcel, seasons[farm_of[parcel.declaration]]


def _parcels_in_cover(ids: Collection[int]) -> Iterator[SeasonParcel]:
    """One that an amendment added is covered from the amendment's own day, and never if that was undone."""
    made = Amendment.objects.filter(Among("declaration", ids)).exclude(effective_on=None).order_by("pk")
    added = {(it.declaration_id, line.parcel): it for it in made for line in it.lines if line.new}
    for values in InsuredParcel.objects.filter(Among("declaration", ids)).values_list(*_FIELDS):
        parcel = SeasonParcel(*values)
        if not (amendment := added.get((parcel.declaration, parcel.number))):
            yield parcel
        elif amendment.state == Amendment.State.APPLIED and amendment.effective_on:
            yield replace(parcel, cover_from=max(parcel.cover_from, amendment.effective_on))
