"""A comarca decides which parcels make one farm, and that farm's terms."""

from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace
from decimal import Decimal

from claims.doubt_codes import Code
from claims.doubts.in_case.trial import Found, Trial
from claims.engine.case import Parcel
from tariffs.rulebook.steps import step
from tariffs.rulebook.vocabulary import Procedure

Place = tuple[int, int]
"""A province, and a comarca or municipality of it."""


def comarca_doubts(trial: Trial, known: Container[Place] | None) -> Iterator[Found]:
    """Raised even with no euros in sight, since the true comarca may be one that was not tried."""
    unknown: dict[Place, list[Parcel]] = defaultdict(list)
    towns: dict[Place, list[Parcel]] = defaultdict(list)
    for parcel in trial.case.parcels:
        if known is not None and (parcel.province, parcel.comarca) not in known:
            unknown[parcel.province, parcel.comarca].append(parcel)
        elif parcel.municipality:
            towns[parcel.province, parcel.municipality].append(parcel)

    for (province, comarca), parcels in unknown.items():
        source = trial.clause(Procedure.FARM_SUM)
        facts = [step("unknown_comarca", source, parcel=parcel.id, comarca=comarca) for parcel in parcels]
        beside = {parcel.comarca for parcel in trial.case.parcels if parcel.province == province} - {comarca}
        others = beside or {number for number in range(1, 100) if (province, number) in (known or ())}
        yield Found(Code.UNKNOWN_COMARCA, facts, _if_moved(trial, parcels, others), f"{province}:{comarca}")

    for (province, town), parcels in towns.items():
        if len(comarcas := {parcel.comarca for parcel in parcels}) > 1:
            source = trial.clause(Procedure.FARM_SUM)
            facts = [
                step(
                    "two_comarcas",
                    source,
                    parcel=parcel.id,
                    comarca=parcel.comarca,
                    town=f"{province}:{town}",
                )
                for parcel in parcels
            ]
            yield Found(Code.TWO_COMARCAS, facts, _if_moved(trial, parcels, comarcas), f"{province}:{town}")


def _if_moved(trial: Trial, parcels: list[Parcel], comarcas: set[int]) -> Decimal:
    return trial.stake(*([replace(parcel, comarca=comarca) for parcel in parcels] for comarca in comarcas))
