import csv
from collections.abc import Iterable
from pathlib import Path

from simple_history.utils import bulk_create_with_history

from common.bulk import insert_missing_rows
from parcels.models import Comarca, Province, Recinto
from parcels.sigpac import SigpacReference

DATA = Path(__file__).parent / "data"


def install_shipped_territory() -> None:
    """The provinces and comarcas that the office has never had. One that it renamed or deleted stays so."""
    known = set(Province.objects.values_list("code", flat=True))
    provinces = [Province(**row) for row in _shipped("provinces.csv") if int(row["code"]) not in known]
    bulk_create_with_history(provinces, Province)
    had = {
        *Comarca.objects.values_list("province", "number"),
        *Comarca.history.values_list("province", "number"),
    }
    comarcas = [
        Comarca(province_id=province, number=number, name=row["name"])
        for (province, number), row in shipped_comarcas().items()
        if (province, number) not in had
    ]
    bulk_create_with_history(comarcas, Comarca)


def shipped_comarcas() -> dict[tuple[int, int], dict[str, str]]:
    """By province and number. `decree_name` is filled where the decree's name is not the conditions'."""
    return {(int(row["province_id"]), int(row["number"])): row for row in _shipped("comarcas.csv")}


def _shipped(name: str) -> list[dict[str, str]]:
    with (DATA / name).open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))


def register_recintos(references: Iterable[SigpacReference]) -> None:
    rows = sorted(
        (str(reference), reference.province, reference.municipality, "", "") for reference in references
    )
    insert_missing_rows(Recinto, ("reference", "province", "municipality", "land_use", "source"), rows)


def comarca_names() -> dict[str, str]:
    """By `province:comarca`, as in "Segrià (Lleida)"."""
    named = Comarca.objects.values_list("province", "number", "name", "province__name")
    return {f"{code}:{number}": f"{name} ({province})" for code, number, name, province in named}


def known_comarcas() -> set[tuple[int, int]]:
    return set(Comarca.objects.values_list("province", "number"))
