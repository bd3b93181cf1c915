import csv
import re

import pytest

from common.problems import Refused
from parcels.models import Municipality
from parcels.municipalities import MunicipalityNames
from tests.parcels.layers import public_file

pytestmark = pytest.mark.usefixtures("office")
TOWNS = [
    (1, 59, "01059", "Vitoria-Gasteiz"),
    (1, 1, "01001", "Alegría-Dulantzi"),
    (3, 105, "03105", "el Pinós/Pinoso"),
    (8, 100, "08101", "l'Hospitalet de Llobregat"),
    (28, 900, "28079", "Madrid"),
    (50, 25, "50025", "La Almunia de Doña Godina"),
    (50, 801, "", "El Frasno"),
    (50, 802, "", "Los Frasno"),
    (50, 803, "", "Muela, La"),
    (50, 804, "", "Muela"),
]


def store(towns):
    Municipality.objects.bulk_create(
        Municipality(province_id=province, code=code, ine_code=ine_code, name=name)
        for province, code, ine_code, name in towns
    )


@pytest.mark.parametrize(
    ("province", "code", "spellings"),
    [
        (50, 25, "Almunia de Doña Godina, La|ALMUNIA DE DOÑA GODINA (LA)|almunia de dona godina|50025"),
        (3, 105, "Pinós, el/Pinoso|Pinoso|El Pinós|Pinós|Pinoso / Pinós (el)|03105|3105"),
        (8, 100, "Hospitalet de Llobregat, L'|L\u2019Hospitalet de Llobregat|Hospitalet de Llobregat|8101"),
        (1, 59, "Vitoria|Gasteiz|Vitoria/Gasteiz"),
        (1, 1, "010014|10014|01001-4"),
        (28, 900, "28079|280796|900|0900"),
        (28, 79, "79|079"),
        (50, 803, "La Muela|Muela (La)"),
        (50, 804, "Muela"),
    ],
)
def test_every_spelling_finds_its_municipality(province, code, spellings):
    store(TOWNS)
    names = MunicipalityNames()
    assert {names.code(province, text) for text in spellings.split("|")} == {code}


@pytest.mark.parametrize(
    ("province", "text", "cause"),
    [
        (50, "Frasno", r"El Frasno \(801\), Los Frasno \(802\)"),
        (50, "Muela/El Frasno", "más de un municipio"),
        (50, "Madrid", "No está en la tabla"),
        (50, "-", "No está en la tabla"),
        (50, "50999", "No está en la tabla"),
        (50, "28079", "ni un código INE de la provincia 50"),
        (28, "280797", "dígito de control"),
        (28, "0", "de 1 a 999"),
        (25, "Lleida", "Cárguela"),
    ],
)
def test_a_doubtful_municipality_is_refused_with_its_cause(province, text, cause):
    store(TOWNS)
    with pytest.raises(Refused, match=cause):
        MunicipalityNames().code(province, text)


def test_sigpacs_own_code_needs_no_table():
    assert MunicipalityNames().code(25, "120") == 120


def test_no_spelling_of_a_real_municipality_finds_another():
    _header, *rows = csv.reader(public_file("territory/municipalities.csv").decode().splitlines())
    towns = [(int(province), int(code), ine_code, name) for province, code, ine_code, name, _comarca in rows]
    store(towns)
    names, refused = MunicipalityNames(), []
    for province, code, ine_code, name in towns:
        as_ine = re.sub(r"(?i)(^|/)(el |la |los |las |els |les |o |a |os |as |l')([^/]+)", r"\1\3, \2", name)
        for text in {name, as_ine, *as_ine.split("/"), ine_code.lstrip("0") or name}:
            try:
                assert names.code(province, text) == code, text
            except Refused as refusal:
                refused.append((text, str(refusal)))
    assert refused == []
