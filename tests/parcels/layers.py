"""Small layers made on the spot, and the real public files where they are at hand."""

import io
import json
import os
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import numpy
import pyogrio
import pytest
import shapely

REFERENCE = "25:120:0:0:4:17:1"
PARTS = {"provincia": 25, "municipio": 120, "poligono": 4, "parcela": 17, "recinto": 1}
# 200 m by 100 m, on the central meridian of its UTM zone.
FIELD = shapely.box(500_000, 4_600_000, 500_200, 4_600_100)


def public_file(name):
    named = os.environ.get("PEDRISCO_PUBLIC_DATA")
    folders = [Path(named)] if named else sorted(Path(__file__).parents[3].iterdir())
    for folder in folders:
        if os.access(folder / name, os.R_OK):
            return (folder / name).read_bytes()
    return pytest.skip(f"needs the public file {name}: set PEDRISCO_PUBLIC_DATA")


def write_layer(path, records, shapes=None, crs="EPSG:25831", layer=None):
    fields = list(records[0])
    pyogrio.raw.write(
        path,
        shapely.to_wkb(shapes) if shapes else None,
        [numpy.array([record[field] for record in records]) for field in fields],
        fields,
        layer=layer,
        crs=crs if shapes else None,
        geometry_type=shapes[0].geom_type if shapes else None,
    )
    return path


def zipped(files):
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def shapefile(folder, records, shapes, crs="EPSG:25831", without=""):
    write_layer(folder / "recintos.shp", records, shapes, crs)
    parts = (path for path in folder.glob("recintos.*") if path.suffix != without)
    return zipped({f"capas/{path.name.upper()}": path.read_bytes() for path in parts})


def geojson(properties, shape=FIELD, crs="urn:ogc:def:crs:EPSG::25831"):
    feature = {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(shape)}
    stated = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", "features": [feature]} | stated).encode()


def reply(**changes):
    record = PARTS | {"superficie": 2.0, "uso_sigpac": "FY", "srid": 25831, "wkt": FIELD.wkt}
    return json.dumps([record | changes]).encode()
