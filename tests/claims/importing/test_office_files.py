"""Files as offices send them. The amounts are those of the samples' own notes."""

import io
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from claims.models import Damage
from parcels.models import Municipality
from policies.models import Holder, InsuredParcel
from tests.claims.importing.test_import_appraisals import nets
from tests.support.records import DATA

FILES = DATA / "office-files"
CLEAN = Decimal("38343.76")


def run(command, name, *flags):
    out, err = io.StringIO(), io.StringIO()
    call_command(f"import_{command}", str(FILES / name), *flags, stdout=out, stderr=err)
    return out.getvalue().replace("\u00a0", " "), err.getvalue()


def total():
    return sum(nets().values())


@pytest.fixture
def declared(office):
    return run("declarations", "declaraciones.csv")[0]


def test_the_summary_has_the_rows_and_the_control_totals(declared):
    # 60.300 + 40.000 + 70.000 kg at 0,45 €, and 30.000 + 35.000 + 90.000 kg at 0,50 €.
    figures = "Filas leídas: 6. Filas omitidas: 0. Superficie: 14,25 ha. Producción asegurada: 325.300 kg."
    assert f"{figures} Valor asegurado: 154.135,00 €." in declared


@pytest.mark.parametrize(
    ("name", "flags", "net", "warning"),
    [
        ("peritaciones.csv", (), CLEAN, ""),
        ("html.xls", (), CLEAN, ""),
        ("merged.xlsx", (), Decimal("39372.46"), ""),
        ("totals.xlsx", (), CLEAN, "fila 8"),
        ("hidden.xlsx", (), CLEAN, "fila 8"),
        ("hidden.xlsx", ("--hidden-rows", "load"), Decimal("42960.76"), "fila 8"),
    ],
)
def test_a_file_of_appraisals_settles_as_it_reads(declared, name, flags, net, warning):
    _out, err = run("appraisals", name, *flags)
    assert total() == net
    assert warning in err


@pytest.mark.parametrize(("name", "cause"), [("formula0.xlsx", "calcul"), ("sheets.xlsx", "hoja")])
def test_a_file_that_would_be_misread_is_refused_in_one_message(declared, name, cause):
    with pytest.raises(CommandError, match=cause) as refusal:
        run("appraisals", name)
    assert len(str(refusal.value).splitlines()) == 1
    assert not Damage.objects.exists()


def test_a_computed_damage_keeps_the_decimals_of_its_column(declared):
    run("appraisals", "computed.xlsx")
    # 1 − 37.400 ÷ 58.000
    assert Damage.objects.order_by("pk").first().pct == Decimal("35.517241")


def test_losses_of_another_year_are_named_with_the_cover(declared):
    out, err = run("appraisals", "year.csv", "--dry-run")
    assert "05/06/2021 queda fuera de la cobertura de la póliza 000123" in err
    assert "17/03/2025" in err
    assert "de 0,00 € a 0,00 €" in out


def test_a_corrected_date_is_asked_about(declared):
    run("appraisals", "peritaciones.csv")
    out, err = run("appraisals", "redated.csv", "--dry-run")
    assert "de 38.343,76 € a" not in out, "only the policies that change are added up"
    assert "(+17.406,45 €)" in out
    assert "--resembling correct" in err
    run("appraisals", "redated.csv", "--resembling", "correct")
    assert total() == CLEAN


@pytest.mark.parametrize("name", ["mac.csv", "zeros-format.xlsx", "vat.csv"])
def test_a_file_of_declarations_loads_as_the_clean_one(office, name):
    run("declarations", name)
    stored = Holder.objects.order_by("nif").values_list("declarations__number", "nif", "name", "iban")
    assert list(stored) == [
        ("000123", "90000001N", "Begoña Muñoz Peña", "ES9199995837179277766165"),
        ("000124", "90000002J", "Frutas Cañizar SAT", "ES5899996479719070745265"),
    ]


def test_a_municipality_is_found_however_it_is_spelt(office):
    towns = [
        (50, 25, "50025", "La Almunia de Doña Godina"),
        (3, 105, "03105", "el Pinós/Pinoso"),
        (22, 155, "22112", "Fraga"),
        (26, 11, "26011", "Alfaro"),
        (46, 17, "46017", "Alzira"),
    ]
    for province, code, ine_code, name in towns:
        Municipality.objects.create(province_id=province, code=code, ine_code=ine_code, name=name, comarca=4)
    run("declarations", "names.csv")
    assert list(InsuredParcel.objects.values_list("municipality", flat=True)) == [
        25,
        25,
        25,
        105,
        105,
        155,
        11,
        17,
    ]
