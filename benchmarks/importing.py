"""The season's declarations as a file, loaded into an empty office by the real command."""

import csv
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, NamedTuple

from stdnum.es import dni

from benchmarks.figures import Figure
from benchmarks.running import peak_megabytes
from benchmarks.scratch import PEDRISCO
from policies.models import InsuredParcel

ROWS, COPIES = 100_000, 5
_COLUMNS = {
    "poliza": "declaration__number",
    "plan": "declaration__plan__code",
    "modulo": "declaration__module",
    "fecha_efecto": "declaration__cover_from",
    "bonificacion": "declaration__bonus_pct",
    "nif": "declaration__holder__nif",
    "asegurado": "declaration__holder__name",
    "iban": "declaration__holder__iban",
    "domicilio": "declaration__holder__address",
    "parcela": "number",
    "sigpac": "sigpac",
    "provincia": "province",
    "comarca": "comarca",
    "zona": "zone",
    "cultivo": "crop",
    "extratemprana": "extra_early",
    "superficie_ha": "area_ha",
    "produccion_kg": "insured_kg",
    "precio_kg": "price",
    "fin_garantias": "cover_until",
}
_OPTIONS = {
    "franquicia_pedrisco": "hail",
    "excepcionales": "exceptional",
    "franquicia_explotacion": "farm_deductible",
    "helada": "frost",
    "lluvia": "rain",
    "garantizado": "guaranteed_pct",
}


class Imported(NamedTuple):
    rows: int
    seconds: float
    peak_megabytes: float


def write_declarations(file: Path, copies: int = 1) -> int:
    """Returns how many parcel rows it wrote. Each copy has holders, policies and recintos of its own."""
    parcels = InsuredParcel.objects.values_list(
        "declaration__options", "declaration__holder", *_COLUMNS.values()
    )[:ROWS]
    with file.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream, delimiter=";")
        writer.writerow([*_OPTIONS, *_COLUMNS])
        for copy in range(copies):
            for options, holder, *values in parcels.iterator():
                cells = {
                    title: int(value) if isinstance(value, bool) else value
                    for title, value in zip(_COLUMNS, values, strict=True)
                }
                writer.writerow(
                    [*map(options.get, _OPTIONS.values()), *_copied(cells, copy, holder).values()]
                )
    return parcels.count() * copies


def _copied(cells: dict[str, Any], copy: int, holder: int) -> dict[str, Any]:
    if not copy:
        return cells
    number = f"{copy}{holder:07}"
    parcel, _colon, recinto = cells["sigpac"].rpartition(":")
    return cells | {
        "poliza": f"{cells['poliza']}-{copy}",
        "nif": number + dni.calc_check_digit(number),
        "sigpac": parcel and f"{parcel}:{int(recinto) + 1000 * copy}",
    }


def measure(file: Path, rows: int) -> Imported:
    command = [PEDRISCO, "import_declarations", str(file), "--decimal-mark=."]
    started = time.perf_counter()
    with TemporaryFile("w+") as output, subprocess.Popen(command, stdout=output, stderr=output) as process:
        peak = peak_megabytes(process)
        elapsed = time.perf_counter() - started
        output.seek(0)
        if process.returncode or InsuredParcel.objects.count() != rows:
            raise SystemExit(f"The import failed: {output.read()[-2000:]}")
    return Imported(rows, elapsed, peak)


def figures(short: Imported, long: Imported) -> Iterator[Figure]:
    limit = 60 if short.rows == ROWS else None
    yield Figure(f"Import of {short.rows:,} parcel rows", short.seconds, "s", at_most=limit)
    yield Figure("  its peak memory", short.peak_megabytes, "MB")
    yield Figure(f"Import of {long.rows:,} parcel rows", long.seconds, "s", at_most=limit and limit * COPIES)
    yield Figure("  its peak memory", long.peak_megabytes, "MB", at_most=1000)
    yield Figure("  a row's time, against the shorter file's", long.seconds / COPIES / short.seconds, "times")
