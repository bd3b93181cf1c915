"""From a file to its layers. The content tells the format, and no name in an archive becomes a path."""

import io
import lzma
import zlib
from pathlib import PurePosixPath
from zipfile import BadZipFile, ZipFile

from django.utils.translation import gettext as _

from common.problems import Refused
from common.tables import limits
from common.tables.ods import CONTENT_PART
from common.tables.xlsx import WORKBOOK_PART
from parcels.layers.gdal import SHAPEFILE_PARTS, read_geopackage, read_shapefile
from parcels.layers.geojson import is_json, read_json
from parcels.layers.layer import Layer

_ZIP = b"PK\x03\x04"
_SQLITE = b"SQLite format 3\x00"
_SHAPEFILE = b"\x00\x00\x27\x0a"
_HEAD_BYTES = 256
_MAX_MEMBERS = 1000


def read_layers(content: bytes) -> list[Layer] | None:
    """None if the file is no map, and so may be a table."""
    limits.check_file_size(len(content))
    if content.startswith(_SQLITE):
        return read_geopackage(content)
    if content.startswith(_SHAPEFILE):
        raise Refused(_("Un .shp no basta. Comprímalo en un ZIP con sus .shx, .dbf y .prj."))
    if is_json(content[:_HEAD_BYTES]):
        return [read_json(content)]
    if not content.startswith(_ZIP):
        return None
    try:
        with ZipFile(io.BytesIO(content)) as archive:
            return None if {WORKBOOK_PART, CONTENT_PART} & set(archive.namelist()) else _unzipped(archive)
    except (BadZipFile, EOFError, OSError, RuntimeError, ValueError, lzma.LZMAError, zlib.error) as error:
        raise Refused(
            _("No se puede abrir el ZIP: está dañado, incompleto o protegido con contraseña.")
        ) from error


def _unzipped(archive: ZipFile) -> list[Layer]:
    members = [member for member in archive.infolist() if not member.filename.startswith("__MACOSX/")]
    if len(members) > _MAX_MEMBERS or sum(item.file_size for item in members) > limits.MAX_UNPACKED_BYTES:
        raise Refused(
            _("El ZIP tiene más de %(files)d archivos, o más de %(limit)d MB al descomprimirlo. Divídalo.")
            % {"files": _MAX_MEMBERS, "limit": limits.MAX_UNPACKED_BYTES // limits.MEGABYTE}
        )
    by_name = {member.filename.lower(): member.filename for member in members}
    layers = []
    for member in members:
        path = PurePosixPath(member.filename)
        head = _extracted(archive, member.filename, _HEAD_BYTES)
        if head.startswith(_SQLITE):
            layers += read_geopackage(_extracted(archive, member.filename))
        elif head.startswith(_SHAPEFILE) and path.suffix.lower() == ".shp":
            names = {suffix: by_name.get(str(path.with_suffix(suffix)).lower()) for suffix in SHAPEFILE_PARTS}
            parts = {suffix: _extracted(archive, name) for suffix, name in names.items() if name}
            layers.append(read_shapefile(path.stem, parts | {".shp": _extracted(archive, member.filename)}))
        elif is_json(head) and path.suffix.lower() in (".json", ".geojson"):
            layers.append(read_json(_extracted(archive, member.filename)))
    if not layers:
        raise Refused(_("El ZIP no contiene ningún shapefile, GeoPackage ni GeoJSON."))
    return layers


def _extracted(archive: ZipFile, name: str, size: int | None = None) -> bytes:
    """Never more than the size that the archive declares, which has been held against the limit."""
    with archive.open(name) as member:
        return member.read(size or archive.getinfo(name).file_size)
