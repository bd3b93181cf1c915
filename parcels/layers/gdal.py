"""Shapefiles and GeoPackages. GDAL sees only our own copy, under our own name, alone in its folder."""

import re
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pyogrio
import shapely
from django.utils.translation import gettext as _
from pyogrio.errors import DataLayerError, DataSourceError
from shapely.errors import ShapelyError

from common.problems import Refused
from common.tables import limits
from parcels.layers.layer import Layer

SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")

_SPATIAL_INDEX = re.compile(r'CREATE VIRTUAL TABLE (?:"[^"]+"|\w+) USING rtree ?\([\w, ]+\)', re.IGNORECASE)
_PLAIN_TABLE = re.compile(r"CREATE TABLE\b", re.IGNORECASE)
_DAMAGE = (DataLayerError, DataSourceError, NotImplementedError, ShapelyError, ValueError, sqlite3.Error)


def read_shapefile(name: str, parts: Mapping[str, bytes]) -> Layer:
    """`parts` are by suffix."""
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise Refused(
            _("Al shapefile le falta %(parts)s. Comprima juntos todos sus archivos.")
            % {"parts": ", ".join(missing)}
        )
    with _copied(parts) as stem:
        return replace(_read(stem.with_suffix(".shp"), stem.name), name=name)


def read_geopackage(content: bytes) -> list[Layer]:
    with _copied({".gpkg": content}) as stem:
        path = stem.with_suffix(".gpkg")
        return [_read(path, name) for name in _own_tables(path)]


@contextmanager
def _copied(parts: Mapping[str, bytes]) -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        stem = Path(folder) / "layer"
        for suffix, content in parts.items():
            stem.with_suffix(suffix).write_bytes(content)
        try:
            yield stem
        except _DAMAGE as error:
            raise Refused(
                _("No se puede leer la capa: está dañada o incompleta. Descárguela o expórtela de nuevo.")
            ) from error


def _own_tables(path: Path) -> list[str]:
    """A virtual table can read other files and a view can call functions: GDAL is to meet neither."""
    with closing(sqlite3.connect(path)) as database:
        schema = database.execute("SELECT lower(type), name, sql FROM sqlite_master").fetchall()
        tables = {name: str(sql) for kind, name, sql in schema if kind not in ("index", "trigger", "view")}
        if not all(_PLAIN_TABLE.match(sql) or _SPATIAL_INDEX.fullmatch(sql) for sql in tables.values()):
            raise Refused(_("El GeoPackage remite a datos externos. Exporte la capa a uno nuevo."))
        for view in (str(name) for kind, name, _sql in schema if kind == "view"):
            database.execute('DROP VIEW "{}"'.format(view.replace('"', '""')))
        listed = database.execute(
            "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')"
        )
        return [name for (name,) in listed if name in tables]


def _read(path: Path, name: str) -> Layer:
    info = pyogrio.read_info(path, layer=name, force_feature_count=True)
    limits.check_extent(rows=info["features"] + 1, cells=info["features"] * len(info["fields"]))
    meta, _ids, geometries, columns = pyogrio.raw.read(
        path, layer=name, force_2d=True, datetime_as_string=True
    )
    records = list(zip(*(column.tolist() for column in columns), strict=True))
    shapes = [None] * len(records) if geometries is None else list(shapely.from_wkb(geometries))
    return Layer(name, list(meta["fields"]), records, shapes, meta["crs"])
