"""A province's layer, as large as FEGA's largest, loaded by the real command."""

import sqlite3
import struct
import subprocess
import time
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

import numpy
import pyogrio
import shapely

from benchmarks.figures import Figure
from benchmarks.running import peak_megabytes
from benchmarks.scratch import PEDRISCO
from parcels.models import Recinto
from policies.models import InsuredParcel

FEATURES = 1_000_000
LARGE_TOWN = 100_000
"""The recintos of the first municipality."""

_PROVINCE, _TOWN_SIZE, _POINTS = 37, 4000, 64
_MEGABYTES = 500
_FIELDS = ("provincia", "municipio", "agregado", "zona", "poligono", "parcela", "recinto")
# Four recintos to a parcel and 250 parcels to a polygon.
_MADE_UP = f"""
    WITH RECURSIVE numbers(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers WHERE n + 1 < :count)
    INSERT INTO recinto (geom, {", ".join(_FIELDS)}, dn_surface, uso_sigpac)
    SELECT :shape, {_PROVINCE}, iif(n < {LARGE_TOWN}, 1, n / {_TOWN_SIZE}), 0, 0,
           1 + n / 1000 % 999, 1 + n / 4 % 250, 1 + n % 4, 19000 + n % 99991 / 100.0, 'FY'
    FROM numbers
"""


def measure() -> list[Figure]:
    """The office must have insured parcels. It is left with the recintos that are loaded."""
    insured = set(InsuredParcel.objects.exclude(sigpac="").values_list("sigpac", flat=True))
    with TemporaryDirectory(prefix="pedrisco-bench-") as folder:
        layer = Path(folder) / "recintos.gpkg"
        _write_province(layer, [reference.split(":") for reference in sorted(insured)])
        size = Figure(f"SIGPAC layer of {FEATURES:,} recintos", layer.stat().st_size / 10**6, "MB")
        return [size, *_load(layer, "--insured"), *_load(layer, f"--municipality={_PROVINCE}:1")]


def _write_province(path: Path, insured: list[list[str]]) -> None:
    """By SQL, and with one outline of about two hectares for all, since only its weight matters."""
    circle = shapely.Point(0, 0).buffer(1, quad_segs=_POINTS // 4)
    outline = shapely.transform(circle, lambda points: points * (0.00094, 0.00071) + (-5.6, 40.9))
    columns = [*(numpy.array([], "int32") for _field in _FIELDS), numpy.array([]), numpy.array([], object)]
    pyogrio.raw.write(
        path,
        numpy.array([], object),
        columns,
        [*_FIELDS, "dn_surface", "uso_sigpac"],
        layer="recinto",
        crs="EPSG:4258",
        geometry_type="Polygon",
        layer_options={"SPATIAL_INDEX": "NO"},
    )
    shape = b"GP\x00\x01" + struct.pack("<i", 4258) + shapely.to_wkb(outline)
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(_MADE_UP, {"count": FEATURES - len(insured), "shape": shape})
        database.executemany(
            f"INSERT INTO recinto (geom, {', '.join(_FIELDS)}, dn_surface, uso_sigpac) "
            "VALUES (?, ?, ?, ?, ?, ?, ?, ?, 19500, 'FY')",
            ((shape, *parts, 1)[: len(_FIELDS) + 1] for parts in insured),
        )


def _load(layer: Path, flag: str) -> list[Figure]:
    drawn = Recinto.objects.exclude(outline=None)
    before, started = drawn.count(), time.perf_counter()
    with TemporaryFile("w+") as output:
        command = [PEDRISCO, "import_sigpac", str(layer), flag]
        process = subprocess.Popen(command, stdout=output, stderr=output)
        peak = peak_megabytes(process)
        elapsed = time.perf_counter() - started
        if process.returncode:
            output.seek(0)
            raise SystemExit(f"The import failed: {output.read(2000)}")
    return [
        Figure(f"  {flag}, keeping {drawn.count() - before:,}", elapsed, "s"),
        Figure("  its peak memory", peak, "MB", at_most=_MEGABYTES),
    ]
