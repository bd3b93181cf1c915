import sqlite3
from contextlib import closing
from decimal import Decimal

import pytest
import shapely
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from common.problems import Refused
from common.tables import limits
from office.roles import AUDITOR, STAFF
from parcels.importing.sigpac import import_sigpac
from parcels.layers.files import read_layers
from parcels.models import Recinto
from parcels.outlines import outlines_of
from tests.parcels.layers import (
    FIELD,
    PARTS,
    REFERENCE,
    geojson,
    public_file,
    reply,
    shapefile,
    write_layer,
    zipped,
)
from tests.support import admin_pages as pages
from tests.support.records import finish_jobs, user_with

pytestmark = pytest.mark.usefixtures("office")
ORCHARD = PARTS | {"superficie": 20_000.0, "uso_sigpac": "FY"}


def load(content, **options):
    return import_sigpac(content, by=None, **options)


def refusal_of(content):
    with pytest.raises(Refused) as refused:
        load(content)
    assert not Recinto.objects.exists()
    return str(refused.value)


def corner():
    return shapely.geometry.shape(outlines_of([REFERENCE])[REFERENCE]).bounds[:2]


def geopackage(folder):
    write_layer(folder / "a.gpkg", [{"codigo": "FY"}], layer="usos")
    return write_layer(folder / "a.gpkg", [ORCHARD], [FIELD], layer="recinto").read_bytes()


FORMS = {
    "shapefile": lambda folder: shapefile(folder, [ORCHARD], [FIELD]),
    "geopackage": geopackage,
    "zipped geopackage": lambda folder: zipped({"capas/a.gpkg": geopackage(folder), "leeme.txt": "[Notas]"}),
    "geojson": lambda folder: geojson(ORCHARD),
    "reply in hectares": lambda folder: reply(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_recinto_and_loads_once(form, tmp_path):
    content = FORMS[form](tmp_path)
    load(content)
    recinto = Recinto.objects.get()
    assert (recinto.reference, recinto.area_ha, recinto.land_use) == (REFERENCE, 2, "FY")
    assert corner() == pytest.approx((3, 41.5517), abs=1e-4)
    assert load(content).counts["recinto"].unchanged == recinto.history.count() == 1


@pytest.mark.parametrize(("epsg", "northing", "meridian"), [(25829, 4_600_000, -9), (4083, 3_100_000, -15)])
def test_each_utm_zone_lands_on_its_meridian(epsg, northing, meridian, tmp_path):
    load(
        shapefile(
            tmp_path, [ORCHARD], [shapely.box(500_000, northing, 500_200, northing + 100)], f"EPSG:{epsg}"
        )
    )
    assert corner()[0] == pytest.approx(meridian, abs=1e-6)


def test_ed50_is_shifted_about_100_metres_west_and_200_south(tmp_path):
    load(shapefile(tmp_path, [ORCHARD], [FIELD], "EPSG:23031"))
    assert corner() == pytest.approx((3 - 0.0011, 41.5517 - 0.0018), abs=2e-4)


@pytest.mark.parametrize(("part", "words"), [(".prj", "sistema de coordenadas"), (".dbf", "le falta .dbf")])
def test_a_shapefile_needs_its_parts(part, words, tmp_path):
    assert words in refusal_of(shapefile(tmp_path, [ORCHARD], [FIELD], without=part))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (geojson(ORCHARD, crs=None), "fuera de España"),
        (geojson(ORCHARD, crs="EPSG:2154"), "sistema de coordenadas"),
        (geojson(ORCHARD, crs="sistema.wkt"), "sistema de coordenadas"),
        (geojson(ORCHARD, FIELD.centroid), "no es un polígono"),
        (geojson(PARTS | {"superficie_ha": 20_000}), "el contorno mide"),
        (geojson(PARTS | {"superficie": 200}), "Ningún contorno confirma"),
        (geojson({"cultiu": "PERERA"}), "no trae la referencia"),
        (geojson(dict.fromkeys(PARTS)), "Falta esta parte"),
        (reply(srid=None), "sistema de coordenadas"),
        (reply(recinto=0), "entre 1 y"),
        (reply(wkt="POLYGON(("), "no es un GeoJSON válido"),
        (b"[]", "ningún recinto"),
        (b"[1]", "no es un GeoJSON válido"),
        (b"SQLite format 3\0 and no more", "dañada"),
        (zipped({"a.shp": "<OGRVRTDataSource/>", "a.vrt": "<OGRVRTDataSource/>"}), "no contiene ningún"),
        (zipped({"a.geojson": geojson(ORCHARD)})[:-30], "dañado"),
        (zipped({"a.geojson": geojson(ORCHARD), "b.json": reply()}), "varias capas"),
        (b"sigpac;superficie\n25:120:0:0:4:17:1;2", "superficie_ha"),
        (b"sigpac;ha\n25:120:0:0:4:17;2", "Falta el número de recinto"),
        (b"sigpac;ha\n25:120:4:17:1;-2", "entre 0 y"),
        (b"sigpac;recinto\n25:120:4:17:1;2", "No coincide"),
        (b"sigpac;ha\n25:120:4:17:1;2\n25:120:4:17:1;3", "ya está en la fila 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(content, words):
    assert words in refusal_of(content)


def test_an_archive_is_held_to_the_unpacked_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 100)
    assert "al descomprimirlo" in refusal_of(zipped({"a.geojson": geojson(ORCHARD)}))


def test_a_geopackage_with_a_virtual_table_is_refused(tmp_path):
    geopackage(tmp_path)
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        database.execute("CREATE VIRTUAL TABLE notes USING fts5(text)")
    assert "datos externos" in refusal_of((tmp_path / "a.gpkg").read_bytes())


def test_an_area_somewhat_off_its_outline_is_kept_with_a_warning():
    [warning] = load(reply(superficie=2.5)).warnings
    assert "aunque el contorno mide" in warning.message
    assert Recinto.objects.get().area_ha == Decimal("2.5")


def square(east, width=100):
    """A strip of FIELD, which is 100 m high: 100 m of width are a hectare."""
    return shapely.box(500_000 + east, 4_600_000, 500_000 + east + width, 4_600_100)


def load_pieces(folder, *pieces):
    records = [PARTS | {"ha": area, "uso": use} for _shape, area, use in pieces]
    return load(shapefile(folder, records, [shape for shape, _area, _use in pieces]))


@pytest.mark.parametrize(
    ("pieces", "kind"),
    [
        ([(square(0, 150), 1.5), (square(150, 50), 0.5)], "Polygon"),
        ([(square(0), 1.0), (square(100), 1.0)], "Polygon"),
        ([(square(0), 2.0), (square(100), 2.0)], "Polygon"),
        ([(square(0), 1.0), (square(300), 1.0), (square(0).reverse(), 1.0)], "MultiPolygon"),
    ],
    ids=["unequal", "equal halves", "each states the whole", "apart, and one repeated"],
)
def test_a_recinto_in_pieces_is_joined(pieces, kind, tmp_path):
    report = load_pieces(tmp_path, *((shape, area, "FY") for shape, area in pieces))
    recinto = Recinto.objects.get()
    assert (recinto.area_ha, recinto.outline["type"], report.warnings) == (2, kind, [])
    assert report.totals["Superficie"].value == 2


def test_pieces_of_different_uses_take_the_largests_with_a_warning(tmp_path):
    [warning] = load_pieces(tmp_path, (square(0, 50), 0.5, "TA"), (square(50, 150), 1.5, "FY")).warnings
    assert "varios usos (FY, TA)" in warning.message
    assert Recinto.objects.get().land_use == "FY"


def test_one_outline_with_two_areas_is_no_pair_of_pieces(tmp_path):
    with pytest.raises(Refused, match="ya está en la fila 2"):
        load_pieces(tmp_path, (FIELD, 2.0, "FY"), (FIELD, 2.05, "FY"))


@pytest.mark.parametrize(
    ("area", "crs", "cause"),
    [("superficie", "EPSG:4258", "fuera de España"), ("ha", "EPSG:25831", "otra unidad")],
)
def test_a_fault_of_the_whole_layer_gets_one_message(area, crs, cause, tmp_path):
    records = [PARTS | {"recinto": number, area: 20_000.0 + number} for number in (1, 2, 3)]
    [message] = refusal_of(shapefile(tmp_path, records, [FIELD] * 3, crs)).splitlines()
    assert cause in message


def test_a_layer_that_is_not_loaded_is_named(tmp_path):
    write_layer(tmp_path / "a.gpkg", [{"tipo": "seto"}], [FIELD], layer="paisaje")
    [warning] = load(geopackage(tmp_path)).warnings
    assert warning.message.endswith("no se cargan: paisaje.")


def test_each_row_may_state_its_area_in_another_column():
    load(b"sigpac;ha;m2\n25:120:4:17:1;2;\n25:120:4:17:2;;5000")
    assert [recinto.area_ha for recinto in Recinto.objects.all()] == [2, Decimal("0.5")]


def test_a_geopackage_can_still_be_read_into_memory(tmp_path):
    layers = {layer.name: layer for layer in read_layers(geopackage(tmp_path))}
    assert (layers["recinto"].records, layers["recinto"].shapes) == ([tuple(ORCHARD.values())], [FIELD])
    assert (layers["usos"].records, layers["usos"].is_drawn) == ([("FY",)], False)


def test_a_table_changes_the_area_and_keeps_the_outline_and_the_use():
    load(reply())
    load("Referencia SIGPAC;Superficie (ha);Uso\n25/120/4/17/1;1,98;".encode("cp1252"))
    recinto = Recinto.objects.get()
    assert (recinto.area_ha, recinto.land_use, recinto.source) == (
        Decimal("1.98"),
        "FY",
        "Tabla de atributos",
    )
    assert list(outlines_of([REFERENCE, "1:1:0:0:1:1:1"])) == [REFERENCE]


def test_a_dry_run_tells_of_a_new_outline_and_stores_nothing(tmp_path, capsys):
    load(f"sigpac;ha\n{REFERENCE};2".encode())
    (tmp_path / "reply").write_bytes(reply())
    call_command("import_sigpac", str(tmp_path / "reply"), "--dry-run")
    assert "en blanco → 5 puntos" in capsys.readouterr().out
    assert outlines_of([REFERENCE]) == {}


def test_staff_upload_a_layer_and_an_auditor_cannot(signed_in, tmp_path):
    client, url = signed_in(STAFF), reverse("admin:parcels_recinto_upload")
    assert ".gpkg" in client.get(url).text
    response = client.post(url, {"file": SimpleUploadedFile("a.gpkg", geopackage(tmp_path))})
    finish_jobs()
    assert REFERENCE in pages.words_of(client, response.url)
    with pytest.raises(PermissionDenied):
        import_sigpac(reply(), by=user_with(AUDITOR))


def test_a_refused_layer_shows_its_cause_and_offers_no_marked_sheet(signed_in):
    client, file = signed_in(STAFF), SimpleUploadedFile("a.zip", zipped({"a.json": reply(recinto=0)}))
    response = client.post(reverse("admin:parcels_recinto_upload"), {"file": file})
    finish_jobs()
    words = pages.words_of(client, response.url)
    assert "entre 1 y" in words
    assert "errores marcados" not in words


def test_loaded_data_cannot_be_moved_to_another_reference(signed_in):
    load(reply())
    client, recinto = signed_in(STAFF), Recinto.objects.get()
    pages.assert_staff_can_use(client, recinto)
    response = pages.submit(client, pages.url_of(recinto), reference="25:120:0:0:4:17:2")
    assert "Añada otro" in pages.errors_of(response)["reference"]


@pytest.mark.parametrize(
    ("name", "count", "reference", "area", "use"),
    [
        ("sp22_REC_41086.zip", 49, "41:86:0:0:2:7:2", "0.1261", "FY"),
        ("1501_ALAVA_cd_2025_20250105.gpkg.zip", 7, "1:55:0:0:1:93:5", "4.3521", ""),
        ("recinfo.json", 1, "34:10:0:0:604:5021:13", "28.8465", "PA"),
        ("recinfo.geojson", 1, "34:10:0:0:604:5021:13", "28.8465", "PA"),
    ],
)
def test_real_files_load(name, count, reference, area, use):
    content = public_file(f"samples/sigpac/{name}")
    assert load(content).warnings == []
    recinto = Recinto.objects.get(reference=reference)
    assert (recinto.area_ha, recinto.land_use) == (Decimal(area), use)
    assert Recinto.objects.exclude(outline=None).count() == load(content).counts["recinto"].unchanged == count


def test_the_catalan_crop_map_is_refused_for_having_no_reference():
    assert "no trae la referencia" in refusal_of(public_file("samples/sigpac/Cultius_DUN2023_GPKG.zip"))
