from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from office.roles import STAFF
from parcels.models import Municipality, Recinto
from policies.importing import import_declarations
from policies.models import Declaration, Holder, Installation, InsuredParcel
from tests.support.records import PORTFOLIOS, user_with
from tests.support.sheets import PARCEL, csv_of, declarations, errors_of, places, xlsx_of

pytestmark = pytest.mark.usefixtures("office")

NO_OPTIONS = {"franquicia_pedrisco": None, "helada": None}
GRAPE = {"plan": "grape-2022", "lluvia": "Sí", "cultivo": "Raïm", "fin_garantias": "31/10/2022"}
NET = {"tipo_instalacion": "Estructura antigranizo", "capital_instalacion": "9.000", "edad_instalacion": "3"}
PARTS = {"sigpac": None, "provincia": "25", "municipio": "900", "poligono": "4", "parcela_sigpac": "12"}


UNOBJECTIONABLE = {"fecha_contratacion": "18/01/2025", "edad_plantacion": "9"}


def load(*rows, **options):
    return import_declarations(declarations(*rows), **{"by": None} | options)


def test_a_row_becomes_a_holder_a_policy_in_force_and_a_parcel():
    report = load(
        UNOBJECTIONABLE
        | {"nif": "14.167.864-w", "produccion_kg": "40.000", "bonificacion": "-10 %", "zona": "ii"}
    )
    parcel = InsuredParcel.objects.get()
    policy = parcel.declaration
    assert (policy.holder.nif, policy.state, policy.cover_from) == (
        "14167864W",
        "in_force",
        date(2025, 1, 25),
    )
    assert (policy.options, policy.bonus_pct) == ({"hail": "damage-10", "frost": "covered"}, -10)
    assert (parcel.crop, parcel.insured_value, parcel.zone) == ("peach", 20000, "II")
    assert (parcel.province_id, parcel.municipality, parcel.comarca) == (25, 900, 9)
    assert Recinto.objects.get().reference == "25:900:0:0:1:1:1"
    assert (report.counts["insuredparcel"].created, report.warnings) == (1, [])


@pytest.mark.parametrize(
    "text",
    [
        "Pòlissa;Pla;Mòdul;Franquícia pedregada;Gelada;NIF;Assegurat;Data d'efecte;Parcel·la;SIGPAC;Comarca;"
        "Cultiu;Superfície (ha);Producció (kg);Preu €/kg\n"
        "A-1;fruit-2024;p;Danys 10;Coberta;14167864W;Ana;25/01/2025;1;25/900/1/1/1;9;PRÉSSEC;2;40.000;0,50 €",
        "Policy,Plan,Module,Hail deductible,Frost,Tax id,Holder,Cover from,Parcel,SIGPAC,Comarca,"
        "Crop,Area (ha),Production (kg),Price\n"
        "A-1,fruit-2024,P,damage-10,yes,14167864W,Ana,2025-01-25,1,25-900-1-1-1,9,peach,2,40000,0.5",
    ],
)
def test_catalan_and_english_files_load_alike(text):
    warnings = import_declarations(text.encode(), by=None).warnings
    assert {warning.field for warning in warnings} == {"fecha_contratacion", "edad_plantacion"}
    parcel = InsuredParcel.objects.get()
    assert (parcel.crop, parcel.insured_value, parcel.sigpac) == ("peach", 20000, "25:900:0:0:1:1:1")
    assert parcel.declaration.options == {"hail": "damage-10", "frost": "covered"}


@pytest.mark.parametrize(("cell", "percent"), [("70", ()), ("70 %", ()), (70, ()), (0.7, ["garantizado"])])
def test_the_guaranteed_share_is_a_number_or_a_percentage(cell, percent):
    row = NO_OPTIONS | {"plan": "nuts-2021", "modulo": 2, "cultivo": "Almendra", "garantizado": cell}
    import_declarations(xlsx_of(PARCEL, row, percent=percent), by=None)
    assert Declaration.objects.get().options == {"guaranteed_pct": "70"}


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (PARTS | {"recinto": "3", "zona_sigpac": "2"}, ("25:900:0:2:4:12:3", 25, 900)),
        ({"sigpac": None, "provincia": "Lérida"}, ("", 25, None)),
        ({"sigpac": "", "provincia": "03", "municipio": "21"}, ("", 3, 21)),
        ({"sigpac": "", "provincia": "3.0"}, ("", 3, None)),
    ],
)
def test_the_place_comes_from_separate_columns(row, expected):
    load(row)
    assert InsuredParcel.objects.values_list("sigpac", "province", "municipality").get() == expected


def test_a_blank_comarca_comes_from_the_territory_and_a_given_one_wins():
    Municipality.objects.create(province_id=25, code=900, name="Lleida", comarca=9)
    report = load(UNOBJECTIONABLE | {"comarca": ""}, {"parcela": "2", "comarca": "7", "edad_plantacion": "8"})
    assert [parcel.comarca for parcel in InsuredParcel.objects.all()] == [9, 7]
    assert places(report.warnings) == [(3, "comarca")]


def test_a_variety_is_a_code_where_the_plan_lists_them_and_free_text_elsewhere():
    load(GRAPE | {"variedad": "RIBIER"}, {"poliza": "A-2", "variedad": "Big Top"})
    assert {parcel.variety for parcel in InsuredParcel.objects.all()} == {"alfonso_lavellee", "Big Top"}


def test_a_parcel_repeats_to_list_its_installations():
    load(NET, NET | {"instalacion": "2", "tipo_instalacion": "pump", "edad_instalacion": "0"})
    stored = Installation.objects.values_list("parcel__number", "number", "kind", "capital", "age_years")
    assert list(stored) == [(1, 1, "hail_net", 9000, 3), (1, 2, "pump", 9000, 0)]


def test_seedlings_and_complementary_kilos_load():
    load(
        {"complementario_kg": "5000", "fecha_complementario": "01/05/2025"},
        {"parcela": "2", "produccion_kg": "", "plantones": "1.200", "precio_kg": "4", "regadio": "sí"},
    )
    assert [parcel.insured_value for parcel in InsuredParcel.objects.all()] == [22500, 4800]
    assert Declaration.objects.get().complementary_from == date(2025, 5, 1)


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ({"sigpac": "34048A013000120000UQ", "comarca": "2"}, "sigpac"),
        ({"comarca": "99"}, "comarca"),
        ({"sigpac": "", "provincia": "25"}, "sigpac"),
        ({"produccion_kg": "40,3"}, "produccion_kg"),
        ({"superficie_ha": "0,002"}, "produccion_kg"),
        ({"precio_kg": "3,01"}, "precio_kg"),
        (
            GRAPE
            | {"sigpac": "3:2:0:0:2:1:1", "comarca": "1", "variedad": "Aledo", "fin_garantias": "02/10/2022"}
            | {"fecha_contratacion": "01/02/2022"},
            "fin_garantias",
        ),
        ({"fecha_efecto": "", "helada": ""}, "helada"),
        ({"bonificasion": "10"}, "bonificasion"),
    ],
)
def test_a_doubtful_row_loads_with_a_warning(row, column):
    assert [warning.field for warning in load(UNOBJECTIONABLE | row).warnings] == [column]
    assert InsuredParcel.objects.exists()


@pytest.mark.parametrize(
    ("row", "column", "hint"),
    [
        ({"plan": "fruit-1999"}, "plan", "fruit-2024"),
        ({"modulo": "9"}, "modulo", "PM"),
        ({"modulo": "PM", "helada": ""}, "modulo", "Murcia"),
        ({"helada": ""}, "helada", "Sí"),
        ({"franquicia_pedrisco": "Absoluta 20"}, "franquicia_pedrisco", "Absoluta 15"),
        ({"excepcionales": "Parcela"}, "excepcionales", "en blanco"),
        ({"cultivo": "Almendro"}, "cultivo", "Melocotón"),
        (GRAPE | {"fin_garantias": ""}, "fin_garantias", "final de garantías"),
        (GRAPE | {"variedad": "Ninguna"}, "variedad", "Aledo"),
        ({"nif": "14167864A"}, "nif", "letra"),
        ({"iban": "ES7021000418450200051322"}, "iban", "IBAN"),
        ({"asegurado": "a" * 201}, "asegurado", "200"),
        ({"correo": "ana"}, "correo", "correo"),
        ({"bonificacion": "-101"}, "bonificacion", "-100"),
        ({"alta_siniestralidad": "4"}, "alta_siniestralidad", "1, 2, 3"),
        ({"parcela": "0"}, "parcela", "1"),
        ({"parcela": "3000000000"}, "parcela", "grande"),
        ({"superficie_ha": "0"}, "superficie_ha", "mayor"),
        ({"superficie_ha": "2,00001"}, "superficie_ha", "decimales"),
        ({"superficie_ha": "1000000"}, "superficie_ha", "1.000.000"),
        ({"superficie_ha": "2.500"}, "produccion_kg", "por hectárea"),
        ({"produccion_kg": "60,300"}, "produccion_kg", "60300"),
        ({"produccion_kg": "", "plantones": "2,000"}, "plantones", "2000"),
        ({"produccion_kg": "40 ha"}, "produccion_kg", "número"),
        ({"produccion_kg": "-1"}, "produccion_kg", "0"),
        ({"produccion_kg": ""}, "produccion_kg", "plantones"),
        ({"plantones": "100"}, "produccion_kg", "solo uno"),
        ({"precio_kg": "1.250"}, "precio_kg", "1.250,00"),
        ({"precio_kg": "0.650", "bonificacion": "0,5"}, "precio_kg", "coma"),
        ({"complementario_kg": "100"}, "fecha_complementario", "fecha"),
        ({"sigpac": ""}, "provincia", "provincia"),
        ({"provincia": "Huesca"}, "provincia", "25"),
        (PARTS | {"poligono": ""}, "poligono", "Falta"),
        (PARTS | {"poligono": "1000"}, "sigpac", "999"),
        (PARTS | {"zona": "2"}, "zona", "zona_sigpac"),
        ({"comarca": ""}, "comarca", "municipios"),
        (NET | {"capital_instalacion": ""}, "capital_instalacion", "capital"),
    ],
)
def test_a_bad_cell_is_refused_with_its_place_and_a_hint(row, column, hint):
    [error] = errors_of(import_declarations, declarations(row))
    written = (PARCEL | row).get(column) or ""
    assert (error.row, error.field, error.value[:80]) == (2, column, written[:80])
    assert hint in error.message
    assert not Holder.objects.exists()


@pytest.mark.parametrize(
    ("second", "place"),
    [
        ({"parcela": "1"}, (3, "parcela")),
        ({"helada": "No"}, (3, "helada")),
        ({"nif": "X7564244G"}, (3, "nif")),
        ({"poliza": "A-2", "asegurado": "Otra"}, (3, "asegurado")),
        ({"cultivo": "Pera"}, (2, "cultivo")),
    ],
)
def test_rows_that_do_not_agree_are_refused(second, place):
    assert places(errors_of(import_declarations, declarations({}, {"parcela": "2"} | second))) == [place]


def test_a_number_may_carry_its_own_unit():
    load({"superficie_ha": "2,5 ha", "produccion_kg": "40.000 Kg", "precio_kg": "0,50 €/kg"})
    assert InsuredParcel.objects.values_list("area_ha", "insured_kg", "price").get() == (2.5, 40000, 0.5)


def test_two_spellings_of_a_choice_agree():
    load({}, {"parcela": "2", "franquicia_pedrisco": "damage-10", "helada": "cubierta"})
    assert InsuredParcel.objects.count() == 2


def test_every_error_is_listed_at_once_and_nothing_is_stored():
    content = declarations(
        {},
        {"poliza": "A-2", "nif": "1", "sigpac": "25:12:0:0:1:1:1", "comarca": ""},
        {"poliza": "A-3", "helada": ""},
        {"poliza": "A-3", "helada": "", "parcela": "2", "precio_kg": "caro"},
    )
    expected = [(3, "nif"), (3, "comarca"), (4, "helada"), (5, "precio_kg")]
    assert places(errors_of(import_declarations, content)) == expected
    assert not Declaration.objects.exists()


@pytest.mark.parametrize("character", ["\0", "\x1b", "\u200b"])
def test_an_invisible_character_is_refused_and_shown(character):
    [error] = errors_of(import_declarations, xlsx_of(PARCEL, {"asegurado": f"Ana{character}Puig"}))
    assert (error.field, error.value) == ("asegurado", "Ana\ufffdPuig")


def test_one_bad_cell_does_not_hide_the_others_of_its_row():
    content = declarations({"zona": "IV", "comarca": "", "produccion_kg": ""})
    assert {error.field for error in errors_of(import_declarations, content)} == {
        "zona",
        "comarca",
        "produccion_kg",
    }


def test_a_header_alone_is_refused():
    [error] = errors_of(import_declarations, ";".join(PARCEL).encode() + b"\n")
    assert "cabecera" in error.message


def test_an_ambiguous_number_is_asked_about_and_read_as_told():
    row = {"superficie_ha": "2", "produccion_kg": "12.500", "precio_kg": "1"}
    assert places(errors_of(import_declarations, declarations(row))) == [(2, "produccion_kg")]
    load(row, decimal_mark=",")
    assert InsuredParcel.objects.get().insured_kg == 12500


def test_a_dry_run_reports_and_stores_nothing():
    report = load(dry_run=True)
    assert [change.record for change in report.changes] == ["Ana Puig", "A-1", "A-1, parcela 1"]
    assert not Holder.objects.exists()
    assert not Recinto.objects.exists()


def test_a_price_that_looks_like_cents_is_a_warning():
    assert any("céntimos" in warning.message for warning in load({"precio_kg": "50"}).warnings)


def test_loading_twice_changes_nothing():
    content = (PORTFOLIOS / "all-plans" / "declaraciones.csv").read_bytes()
    import_declarations(content, by=None)
    report = import_declarations(content, by=None)
    assert (report.changes, report.counts["insuredparcel"].unchanged) == ([], 403)
    assert (Declaration.history.count(), InsuredParcel.history.count()) == (60, 403)
    assert not Declaration.objects.exclude(revision=0).exists()


def test_a_revision_keeps_history_and_leaves_alone_what_the_file_omits():
    load({"zona": "II"}, {"parcela": "2"}, {"poliza": "A-2"})
    user = user_with(STAFF)
    absent = dict.fromkeys(["sigpac", "comarca", "fecha_efecto", "helada", "iban"])
    report = load(absent | {"precio_kg": "0,60"}, by=user)
    parcel, _other = Declaration.objects.get(number="A-1").parcels.all()
    assert (parcel.zone, parcel.sigpac, parcel.comarca) == ("II", "25:900:0:0:1:1:1", 9)
    history = parcel.history.values_list("price", "history_user")
    assert list(history) == [(Decimal("0.6"), user.pk), (Decimal("0.5"), None)]
    assert [change.details for change in report.changes] == [("precio (€/kg o €/plantón): 0,5 → 0,6",)]
    assert list(Declaration.objects.values_list("state", "revision")) == [("in_force", 1), ("in_force", 0)]


def test_a_draft_comes_into_force_with_its_date():
    load({"fecha_efecto": ""})
    assert Declaration.objects.get().state == "draft"
    load({"helada": "No"})
    policy = Declaration.objects.get()
    assert (policy.state, policy.options["frost"], policy.revision) == ("in_force", "excluded", 1)


def test_a_changed_iban_and_an_erased_value_are_warnings():
    load({"bonificacion": "-10"})
    report = load(UNOBJECTIONABLE | {"iban": "ES9121000418450200051332", "bonificacion": ""})
    assert places(report.warnings) == [(2, "iban"), (2, "bonificacion")]
    load({"iban": ""})
    assert (Holder.objects.get().iban, Declaration.objects.get().bonus_pct) == ("ES9121000418450200051332", 0)


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ({"nif": "X7564244G"}, "nif"),
        ({"plan": "fruit-2018"}, "plan"),
        ({"fecha_efecto": ""}, "fecha_efecto"),
        ({"parcela": "2", "cultivo": "Pera"}, "cultivo"),
    ],
)
def test_a_file_that_clashes_with_the_stored_policy_is_refused(row, column):
    load()
    assert places(errors_of(import_declarations, declarations(row))) == [(2, column)]


def test_queries_do_not_grow_with_each_row():
    def queries(prefix, count, **changes):
        rows = ({"poliza": f"{prefix}{number}", **NET, **changes} for number in range(count))
        with CaptureQueriesContext(connection) as captured:
            import_declarations(csv_of(PARCEL, *rows), by=None)
        return len(captured)

    load()
    assert queries("B", 2) == queries("C", 20)
    assert queries("B", 2, precio_kg="0,7") == queries("C", 20, precio_kg="0,7")
