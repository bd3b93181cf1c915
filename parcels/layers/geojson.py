"""GeoJSON, and the JSON of FEGA's service. Not read through GDAL, which would follow a `crs` link."""

import json
import re
from typing import Any

import shapely
from django.utils.translation import gettext as _
from shapely.errors import ShapelyError

from common.problems import Refused
from common.tables import limits
from parcels.layers.layer import Layer

_STANDARD_CRS = "EPSG:4326"
"""What RFC 7946 lays down for a file that names none."""
_EPSG_NAME = re.compile(r"(?:.*EPSG.*[:/])?([0-9]{4,5})", re.IGNORECASE)
_LONGEST_CRS_NAME = 100
_MALFORMED = (AttributeError, LookupError, RuntimeError, ShapelyError, TypeError, ValueError)


def is_json(head: bytes) -> bool:
    return head.decode(json.detect_encoding(head), errors="ignore").lstrip().startswith(("{", "["))


def read_json(content: bytes) -> Layer:
    try:
        document = json.loads(content)
        return _reply(document) if isinstance(document, list) else _collection(document)
    except _MALFORMED as error:
        raise Refused(
            _("El archivo no es un GeoJSON válido ni una respuesta del servicio del FEGA, en UTF-8.")
        ) from error


def _reply(records: list[dict[str, Any]]) -> Layer:
    shapes = [shapely.from_wkt(record["wkt"]) if record.get("wkt") else None for record in records]
    systems = {record.get("srid") for record in records}
    return _layer(
        "JSON", records, shapes, f"EPSG:{systems.pop()}" if len(systems) == 1 and all(systems) else None
    )


def _collection(document: dict[str, Any]) -> Layer:
    features = [document] if document["type"] == "Feature" else document["features"]
    shapes = [
        shapely.from_geojson(json.dumps(item["geometry"])) if item.get("geometry") else None
        for item in features
    ]
    return _layer("GeoJSON", [item["properties"] or {} for item in features], shapes, _crs(document))


def _crs(document: dict[str, Any]) -> str | None:
    if not document.get("crs"):
        return _STANDARD_CRS
    stated = document["crs"]["properties"]
    name = str(stated.get("code") or stated.get("name"))[:_LONGEST_CRS_NAME]
    if name.endswith("CRS84"):
        return _STANDARD_CRS
    return f"EPSG:{code[1]}" if (code := _EPSG_NAME.fullmatch(name)) else None


def _layer(name: str, records: list[dict[str, Any]], shapes: list[Any], crs: str | None) -> Layer:
    fields = list(dict.fromkeys(field for record in records for field in record))
    limits.check_extent(rows=len(records) + 1, cells=len(records) * len(fields))
    return Layer(name, fields, [[record.get(field) for field in fields] for record in records], shapes, crs)
