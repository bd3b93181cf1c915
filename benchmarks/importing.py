"""The season's declarations as a file, loaded into an empty office by the real command."""

import csv
import subprocess
import time
from pathlib import Path

from benchmarks.figures import Figure
from benchmarks.scratch import PEDRISCO
from policies.models import InsuredParcel

ROWS = 100_000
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


def write_declarations(file: Path) -> int:
    """Returns how many parcel rows it wrote."""
    parcels = InsuredParcel.objects.values_list("declaration__options", *_COLUMNS.values())[:ROWS]
    with file.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream, delimiter=";")
        writer.writerow([*_OPTIONS, *_COLUMNS])
        for options, *values in parcels.iterator():
            cells = (int(value) if isinstance(value, bool) else value for value in values)
            writer.writerow([*map(options.get, _OPTIONS.values()), *cells])
    return parcels.count()


def measure(file: Path, rows: int) -> Figure:
    command = [PEDRISCO, "import_declarations", str(file), "--decimal-mark=."]
    started = time.perf_counter()
    outcome = subprocess.run(command, capture_output=True, text=True)
    elapsed = time.perf_counter() - started
    if outcome.returncode or InsuredParcel.objects.count() != rows:
        raise SystemExit(f"The import failed: {outcome.stderr[-2000:]}")
    return Figure(f"Import of {rows:,} parcel rows", elapsed, "s", at_most=60 if rows == ROWS else None)
