"""From a file to its layers. The content tells the format, and no name in an archive becomes a path."""

import io
import lzma
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import PurePosixPath
from typing import IO
from zipfile import BadZipFile, ZipFile, ZipInfo

from django.utils.translation import gettext as _

from common import formats
from common.problems import Refused
from common.tables import limits
from common.tables.ods import CONTENT_PART
from common.tables.xlsx import WORKBOOK_PART
from parcels.layers.gdal import SHAPEFILE_PARTS, open_geopackage, open_shapefile
from parcels.layers.geojson import is_json, read_json
from parcels.layers.layer import Layer, LayerSource
from parcels.layers.workspace import Workspace

_ZIP = b"PK\x03\x04"
_SQLITE = b"SQLite format 3\x00"
_SHAPEFILE = b"\x00\x00\x27\x0a"
_HEAD_BYTES = 256
_MAX_MEMBERS = 1000


@contextmanager
def opened_layers(file: IO[bytes], *, any_size: bool = False) -> Iterator[Sequence[LayerSource] | None]:
    """None if the file is no map, and so may be a table. `any_size` is for whoever keeps only a part."""
    with Workspace() as workspace:
        yield _layers(file, workspace, any_size)


def read_layers(content: bytes) -> list[Layer] | None:
    with opened_layers(io.BytesIO(content)) as layers:
        return None if layers is None else [layer.in_memory() for layer in layers]


def too_large() -> str:
    return _(
        "El archivo supera los %(size)s MB, los %(unpacked)s MB al descomprimirlo o las %(rows)s filas. "
        "Si es la capa de una provincia, cárguela con «pedrisco import_sigpac» y la opción --insured "
        "(los recintos asegurados) o --municipality P:M (un municipio). Si es una tabla, divídala."
    ) % {
        "size": formats.number(limits.MAX_BYTES // limits.MEGABYTE),
        "unpacked": formats.number(limits.MAX_UNPACKED_BYTES // limits.MEGABYTE),
        "rows": formats.number(limits.MAX_ROWS),
    }


def _layers(file: IO[bytes], workspace: Workspace, any_size: bool) -> Sequence[LayerSource] | None:
    size = file.seek(0, io.SEEK_END)
    if size > limits.MAX_BYTES and not any_size:
        raise Refused(too_large())
    head = _head(file)
    if head.startswith(_SQLITE):
        workspace.check_room(size)
        return open_geopackage(file, workspace)
    if head.startswith(_SHAPEFILE):
        raise Refused(_("Un .shp no basta. Comprímalo en un ZIP con sus .shx, .dbf y .prj."))
    if is_json(head):
        return [_json(file, size, any_size)]
    if not head.startswith(_ZIP):
        return None
    try:
        with ZipFile(file) as archive:
            is_workbook = {WORKBOOK_PART, CONTENT_PART} & set(archive.namelist())
            return None if is_workbook else _unzipped(archive, workspace, any_size)
    except (BadZipFile, EOFError, OSError, RuntimeError, ValueError, lzma.LZMAError, zlib.error) as error:
        raise Refused(
            _("No se puede abrir el ZIP: está dañado, incompleto o protegido con contraseña.")
        ) from error


def _unzipped(archive: ZipFile, workspace: Workspace, any_size: bool) -> list[LayerSource]:
    """A member gives no more than the size that the archive declares for it."""
    members = [member for member in archive.infolist() if not member.filename.startswith("__MACOSX/")]
    if len(members) > _MAX_MEMBERS:
        raise Refused(_("El ZIP tiene más de %(files)d archivos. Divídalo.") % {"files": _MAX_MEMBERS})
    size = sum(member.file_size for member in members)
    if size > limits.MAX_UNPACKED_BYTES and not any_size:
        raise Refused(too_large())
    workspace.check_room(size)
    by_name = {member.filename.lower(): member for member in members}
    layers: list[LayerSource] = []
    for member in members:
        path = PurePosixPath(member.filename)
        with ExitStack() as opened:
            head = _head(file := opened.enter_context(archive.open(member)))
            if head.startswith(_SQLITE):
                layers += open_geopackage(file, workspace)
            elif head.startswith(_SHAPEFILE) and path.suffix.lower() == ".shp":
                parts = {end: opened.enter_context(archive.open(it)) for end, it in _beside(path, by_name)}
                layers.append(open_shapefile(path.stem, parts | {".shp": file}, workspace))
            elif is_json(head) and path.suffix.lower() in (".json", ".geojson"):
                layers.append(_json(file, member.file_size, any_size))
    if not layers:
        raise Refused(_("El ZIP no contiene ningún shapefile, GeoPackage ni GeoJSON."))
    return layers


def _beside(shapefile: PurePosixPath, by_name: dict[str, ZipInfo]) -> Iterator[tuple[str, ZipInfo]]:
    for suffix in SHAPEFILE_PARTS:
        if member := by_name.get(str(shapefile.with_suffix(suffix)).lower()):
            yield suffix, member


def _head(file: IO[bytes]) -> bytes:
    file.seek(0)
    head = file.read(_HEAD_BYTES)
    file.seek(0)
    return head


def _json(file: IO[bytes], size: int, any_size: bool) -> Layer:
    if any_size and size > limits.MAX_BYTES:
        raise Refused(
            _("Un GeoJSON tan grande no se puede leer por partes. Use un GeoPackage o un shapefile.")
        )
    return read_json(file.read(size))
