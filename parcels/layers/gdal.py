"""Shapefiles and GeoPackages. GDAL sees only our own copy, under our own name, alone in its folder."""

import io
import re
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO, Any

import pyogrio
import shapely
from django.utils.translation import gettext as _
from pyogrio.errors import DataLayerError, DataSourceError
from shapely.errors import ShapelyError

from common.problems import Refused
from common.tables import limits
from parcels.layers.layer import Feature, Layer
from parcels.layers.workspace import Workspace

SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")

_SPATIAL_INDEX = re.compile(r'CREATE VIRTUAL TABLE (?:"[^"]+"|\w+) USING rtree ?\([\w, ]+\)', re.IGNORECASE)
_PLAIN_TABLE = re.compile(r"CREATE TABLE\b", re.IGNORECASE)
_DAMAGE = (DataLayerError, DataSourceError, NotImplementedError, ShapelyError, ValueError, sqlite3.Error)
_PAGE_SIZE = 100_000


class LayerFile:
    """A layer on disk: its attributes are read a page at a time, and its outlines when asked for."""

    def __init__(self, path: Path, table: str, *, name: str) -> None:
        self.name, self._path, self._table = name, path, table
        with _damage_refused():
            info = pyogrio.read_info(path, layer=table, force_feature_count=True)
        self.fields: list[str] = list(info["fields"])
        self.crs: str | None = info["crs"]
        self.count: int = info["features"]
        self.is_drawn = info["geometry_type"] is not None
        self._id_column: str = info["fid_column"]

    def features(self, places: Sequence[int]) -> Iterator[Feature]:
        names = [self.fields[place] for place in places]
        for start in range(0, self.count, _PAGE_SIZE):
            meta, ids, _shapes, columns = self._read(
                columns=names, read_geometry=False, skip_features=start, max_features=_PAGE_SIZE
            )
            by_name = dict(zip(meta["fields"], columns, strict=True))
            for id_, *record in zip(ids.tolist(), *(by_name[name].tolist() for name in names), strict=True):
                yield id_, record

    def shapes_of(self, ids: Sequence[int]) -> Sequence[shapely.Geometry | None]:
        if not ids or not self.is_drawn:
            return [None] * len(ids)
        # pyogrio's `fids` have 32 bits, and FEGA's ids are near that limit. A shapefile's count from 0.
        where = f"{_quoted(self._id_column)} IN ({','.join(map(str, ids))})"
        chosen = {"where": where} if self._id_column else {"fids": ids}
        _meta, found, shapes, _columns = self._read(columns=[], **chosen)
        with _damage_refused():
            by_id = dict(zip(found.tolist(), shapely.from_wkb(shapes), strict=True))
        return [by_id.get(id_) for id_ in ids]

    def in_memory(self) -> Layer:
        limits.check_extent(rows=self.count + 1, cells=self.count * len(self.fields))
        features = list(self.features(range(len(self.fields))))
        shapes = self.shapes_of([id_ for id_, _record in features])
        return Layer(self.name, self.fields, [tuple(record) for _id, record in features], shapes, self.crs)

    def _read(self, **options: Any) -> Any:
        with _damage_refused():
            return pyogrio.raw.read(
                self._path,
                layer=self._table,
                return_fids=True,
                force_2d=True,
                datetime_as_string=True,
                **options,
            )


def open_shapefile(name: str, parts: Mapping[str, IO[bytes]], workspace: Workspace) -> LayerFile:
    """`parts` are by suffix."""
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise Refused(
            _("Al shapefile le falta %(parts)s. Comprima juntos todos sus archivos.")
            % {"parts": ", ".join(missing)}
        )
    stem = workspace.copy(parts)
    return LayerFile(stem.with_suffix(".shp"), stem.name, name=name)


def open_geopackage(file: IO[bytes], workspace: Workspace) -> list[LayerFile]:
    path = workspace.copy({".gpkg": file}).with_suffix(".gpkg")
    with _damage_refused():
        tables = _own_tables(path)
    return [LayerFile(path, table, name=table) for table in tables]


def read_shapefile(name: str, parts: Mapping[str, bytes]) -> Layer:
    with Workspace() as workspace:
        files = {suffix: io.BytesIO(content) for suffix, content in parts.items()}
        return open_shapefile(name, files, workspace).in_memory()


def read_geopackage(content: bytes) -> list[Layer]:
    with Workspace() as workspace:
        return [layer.in_memory() for layer in open_geopackage(io.BytesIO(content), workspace)]


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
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
            database.execute(f"DROP VIEW {_quoted(view)}")
        listed = database.execute(
            "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')"
        )
        return [name for (name,) in listed if name in tables]


def _quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))
