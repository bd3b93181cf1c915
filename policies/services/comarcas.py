"""Which comarca a municipality is in, as far as the office knows."""

from collections import defaultdict
from collections.abc import Iterable

from parcels.models import Comarca, Municipality
from policies.models import Declaration, InsuredParcel

Place = tuple[int, int]
"""A province and a municipality, by their SIGPAC codes."""


def usual_comarcas(places: Iterable[Place], *, entered: Iterable[tuple[Place, int]] = ()) -> dict[Place, int]:
    """The municipality table's comarca, or else the one that the office's parcels agree on.

    A place is absent if it has no parcel, or if its parcels disagree or use a number that has no name.
    `entered` are answers not yet stored, which count as parcels do. Void policies do not count.
    """
    wanted = set(places)
    listed = listed_comarcas(wanted)
    if not (wanted := wanted - listed.keys()):
        return listed
    used: dict[Place, set[int]] = defaultdict(set)
    for place, comarca in (*_stored(wanted), *entered):
        if place in wanted:
            used[place].add(comarca)
    named = set(Comarca.objects.values_list("province", "number"))
    agreed = {place: numbers.pop() for place, numbers in used.items() if len(numbers) == 1}
    return {place: number for place, number in agreed.items() if (place[0], number) in named} | listed


def listed_comarcas(places: set[Place]) -> dict[Place, int]:
    """Those that the municipality table gives."""
    towns = Municipality.objects.filter(
        province__in={province for province, _code in places}, code__in={code for _province, code in places}
    )
    rows = towns.values_list("province", "code", "comarca")
    return {
        (province, code): number for province, code, number in rows if number and (province, code) in places
    }


def is_disputed(place: Place) -> bool:
    """Whether the office's parcels put the municipality in more than one comarca."""
    return len(_stored({place})) > 1


def _stored(places: set[Place]) -> list[tuple[Place, int]]:
    parcels = InsuredParcel.objects.filter(
        province__in={province for province, _code in places},
        municipality__in={code for _province, code in places},
    ).exclude(declaration__state=Declaration.State.VOID)
    rows = parcels.order_by().values_list("province", "municipality", "comarca").distinct()
    return [((province, code or 0), comarca) for province, code, comarca in rows]
