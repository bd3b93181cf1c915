import pytest

from common.problems import Refused
from parcels.importing.territory import import_territory
from parcels.models import Comarca, LandUse, Municipality, Province
from tests.parcels.layers import public_file

pytestmark = pytest.mark.usefixtures("office")
TOWNS = "province,municipality,ine_code,name,comarca\n"


def load(text, **options):
    return import_territory(text.encode(), by=None, **options)


def test_capitals_do_not_spoil_a_shipped_name():
    load("province,comarca,name\n2,7,HELLIN\n2,98,VEGA DEL NORTE")
    names = Comarca.objects.filter(province=2, number__in=[7, 98]).values_list("name", flat=True)
    assert list(names) == ["Hellín", "Vega del Norte"]


def test_accents_improve_a_stored_name_and_their_lack_does_not_undo_it():
    for name in ("RIO SECO", "Río Seco", "Rio Seco"):
        load(f"provincia;comarca;nombre\n2;98;{name}")
    assert Comarca.objects.get(number=98).name == "Río Seco"


def test_provinces_keep_their_names():
    [warning] = load("code,name,autonomous_community\n48,Vizcaya,Euskadi").warnings
    assert Province.objects.get(code=48).name == "Bizkaia"
    assert "Bizkaia" in warning.message


def test_a_blank_comarca_keeps_the_stored_one_and_an_ine_code_regains_its_zero():
    load(f"{TOWNS}8,77,8076,Vilanova,3")
    assert load(f"{TOWNS}8,77,08076,Vilanova,").counts["municipality"].unchanged == 1
    assert Municipality.objects.values_list("code", "ine_code", "comarca").get() == (77, "08076", 3)


def test_land_uses_are_known_by_their_header():
    load("original_code,original_name,name_en\nfy,FRUTALES,FRUIT")
    assert str(LandUse.objects.get()) == "Frutales (FY)"


def test_every_error_is_listed_and_nothing_is_stored():
    with pytest.raises(Refused) as refused:
        load(f"{TOWNS}8,1,,Una,\n53,1,,Otra,\n8,2,x,Tercera,\n8,1,,Distinta,")
    assert [problem.row for problem in refused.value.problems] == [3, 4, 5]
    load(f"{TOWNS}8,1,,Una,", dry_run=True)
    assert not Municipality.objects.exists()


@pytest.mark.parametrize(
    ("text", "words"),
    [("a,b\n1,2", "No se reconoce la tabla"), ("province,ine_code,name,comarca\n8,08001,Una,3", "municipio")],
)
def test_an_unknown_or_incomplete_header_is_refused(text, words):
    with pytest.raises(Refused, match=words):
        load(text)


def test_the_real_tables_load_and_leave_the_shipped_names():
    shipped = set(Comarca.objects.values_list("pk", "name"))
    for name, rows in {"provinces": 52, "comarcas": 318, "municipalities": 8201, "sigpac_uses": 33}.items():
        content = public_file(f"territory/{name}.csv")
        import_territory(content, by=None)
        assert [count.unchanged for count in import_territory(content, by=None).counts.values()] == [rows]
    assert shipped <= set(Comarca.objects.values_list("pk", "name"))
