import io
import shutil
import sqlite3
import sys
from contextlib import closing
from decimal import Decimal
from types import SimpleNamespace

import pytest
import shapely
from django.core.management import CommandError, call_command

from common.tables import limits
from parcels.importing import features, sigpac
from parcels.layers import gdal
from parcels.models import Municipality, Recinto
from policies.models import Declaration
from tests.parcels.layers import FIELD, PARTS, shapefile, write_layer, zipped
from tests.support.records import make_declaration, make_parcel

pytestmark = pytest.mark.usefixtures("office")
# Municipality, parcel and recinto. The last feature is a second piece of the first.
FEATURES = [(120, 17, 1), (120, 17, 2), (120, 18, 1), (120, 18, 2), (120, 180, 1), (7, 17, 1), (120, 17, 1)]


@pytest.fixture(autouse=True)
def everything_is_too_large(monkeypatch):
    for name in ("MAX_BYTES", "MAX_UNPACKED_BYTES"):
        monkeypatch.setattr(limits, name, 500)
    monkeypatch.setattr(gdal, "_PAGE_SIZE", 3)
    monkeypatch.setattr(sigpac, "_OUTLINES_PER_PART", 1)


def province(folder, form="gpkg", last=None):
    records = [
        PARTS | {"municipio": town, "parcela": parcel, "recinto": recinto, "superficie": 2.0, "uso": "FY"}
        for town, parcel, recinto in FEATURES
    ]
    records[-1] |= last or {}
    shapes = [shapely.affinity.translate(FIELD, 0, 1000 * place) for place in range(len(records))]
    path = folder / "provincia"
    if form == "shapefile":
        path.write_bytes(shapefile(folder, records, shapes))
        return str(path)
    layer = write_layer(folder / "a.gpkg", records, shapes, layer="recinto")
    with closing(sqlite3.connect(layer, isolation_level=None)) as database:
        for (trigger,) in database.execute(
            "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        ).fetchall():
            database.execute(f'DROP TRIGGER "{trigger}"')
        database.execute("UPDATE recinto SET fid = fid + 5000000000")
    path.write_bytes(zipped({"a.gpkg": layer.read_bytes()}) if form == "zipped" else layer.read_bytes())
    return str(path)


def insure(*references, **fields):
    declaration = make_declaration(**fields)
    for reference in references:
        make_parcel(declaration, sigpac=reference)


def loaded():
    return dict(Recinto.objects.exclude(outline=None).values_list("reference", "area_ha"))


def refusal_of(*arguments):
    with pytest.raises(CommandError) as refused:
        call_command("import_sigpac", *arguments)
    assert not loaded()
    return str(refused.value)


@pytest.mark.parametrize("form", ["gpkg", "zipped", "shapefile"])
def test_only_insured_recintos_are_kept_and_those_lacking_are_named(form, tmp_path, capsys):
    insure("25:120:0:0:4:17:1", "25:120:0:0:4:18", "25:120:0:0:4:99:1", "25:900:0:0:1:1:1")
    insure("25:7:0:0:4:17:1", state=Declaration.State.VOID)
    call_command("import_sigpac", province(tmp_path, form), "--insured")
    assert loaded() == {"25:120:0:0:4:17:1": 4, "25:120:0:0:4:18:1": 2, "25:120:0:0:4:18:2": 2}
    said = capsys.readouterr().err
    assert "leídos 7, elegidos 4, descartados 3" in said
    assert "no están en el archivo: 25:120:0:0:4:99:1." in said
    assert "25:900" not in said


def test_a_kept_recinto_gets_its_own_outline(tmp_path):
    call_command("import_sigpac", province(tmp_path), "--municipality=25:7")
    south = shapely.geometry.shape(Recinto.objects.get().outline).bounds[1]
    assert south == pytest.approx(41.5517 + 5 / 111.05, abs=1e-4)


def test_a_municipality_by_name_adds_to_the_insured(tmp_path):
    Municipality.objects.create(province_id=25, code=7, name="l'Albi")
    insure("25:120:0:0:4:17:2")
    call_command("import_sigpac", province(tmp_path), "--insured", "--municipality", "25:Albi, L'")
    assert loaded().keys() == {"25:7:0:0:4:17:1", "25:120:0:0:4:17:2"}


def test_a_layer_may_come_through_a_pipe(tmp_path, monkeypatch):
    province(tmp_path, "zipped")
    pipe = SimpleNamespace(
        read=io.BytesIO((tmp_path / "provincia").read_bytes()).read, seekable=lambda: False
    )
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=pipe))
    call_command("import_sigpac", "-", "--municipality=25:7")
    assert loaded() == {"25:7:0:0:4:17:1": Decimal(2)}


def test_an_error_in_a_late_part_stores_nothing_and_names_the_layers_own_row(tmp_path):
    file = province(tmp_path, last={"parcela": 19, "uso": "frutal"})
    assert refusal_of(file, "--municipality=25:120").startswith("fila 8, uso")


def test_an_unreadable_reference_elsewhere_is_counted_and_stops_nothing(tmp_path, capsys):
    call_command("import_sigpac", province(tmp_path, last={"parcela": -1}), "--municipality=25:7")
    assert "referencia SIGPAC legible: 1." in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "--insured (los recintos asegurados) o --municipality"),
        (["--insured"], "Ningún recinto del archivo está asegurado"),
        (["--municipality=25:7", "--municipality=25:8"], "no tiene recintos de 25:8."),
        (["--municipality=Lleida"], "25:900 o 25:Lleida"),
    ],
)
def test_a_choice_that_cannot_be_met_gets_one_message(flags, cause, tmp_path):
    [message] = refusal_of(province(tmp_path), *flags).splitlines()
    assert cause in message


def test_a_choice_too_large_for_memory_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(features, "MOST_SELECTED", 5)
    assert "menos municipios" in refusal_of(province(tmp_path), "--municipality=25:120")


def test_nothing_is_unpacked_on_a_full_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _folder: SimpleNamespace(free=1000))
    assert "TMPDIR" in refusal_of(province(tmp_path, "zipped"), "--municipality=25:7")


def test_a_table_is_not_loaded_whole_when_a_part_was_asked_for(tmp_path):
    (tmp_path / "a.csv").write_text("sigpac;ha\n25:120:4:17:1;2")
    assert "son para capas" in refusal_of(str(tmp_path / "a.csv"), "--municipality=25:7")
