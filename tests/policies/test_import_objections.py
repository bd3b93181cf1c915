from datetime import date

import pytest

from office.roles import STAFF
from policies.importing import import_declarations
from policies.models import Collective, Declaration, Installation, InsuredParcel
from policies.services.receipts import issue_receipt
from tariffs.models import Plan
from tariffs.services.rulebooks import current_rulebook
from tests.support.records import PORTFOLIOS, user_with
from tests.support.sheets import declarations, errors_of, places

pytestmark = pytest.mark.usefixtures("office")

LATE = {"fecha_contratacion": "01/03/2025", "edad_plantacion": "1"}


def load(*rows, **options):
    return import_declarations(declarations(*rows), by=None, **options)


def test_a_dry_run_lists_a_drafts_objections_at_their_rows_with_their_clauses():
    draft = {"fecha_efecto": ""}
    report = load(
        draft | LATE, draft | {"parcela": "2", "edad_plantacion": "9", "precio_kg": "4"}, dry_run=True
    )
    found = {(item.row, item.field): item.message for item in report.warnings}
    assert all(message.startswith("Objeción al borrador") for message in found.values())
    assert "28/02/2025" in found[2, "fecha_contratacion"]
    assert "2 años" in found[2, "edad_plantacion"]
    assert found[3, "precio_kg"].endswith("ilustrativo, no oficial (11ª).")
    assert not Declaration.objects.exists()


def test_policies_in_force_load_with_their_warnings_grouped():
    report = load(*(LATE | {"parcela": n, "sigpac": f"25:900:0:0:1:{n}:1"} for n in range(1, 31)))
    ages = [
        item for item in report.warnings if item.field == "edad_plantacion" and "plantones" in item.message
    ]
    assert [item.row for item in ages] == [2, 3]
    assert "28 (filas 4, 5," in ages[1].message
    assert InsuredParcel.objects.count() == 30


def test_policies_of_one_file_are_judged_against_each_other():
    assert {(3, "modulo"), (3, "sigpac")} <= set(places(load({}, {"poliza": "A-2"}).warnings))


@pytest.mark.parametrize("portfolio", ["fruit", "all-plans"])
def test_a_sample_portfolio_prints_few_warnings(portfolio):
    report = import_declarations((PORTFOLIOS / portfolio / "declaraciones.csv").read_bytes(), by=None)
    assert len(report.warnings) < 80


@pytest.mark.parametrize("state", ["issued", "void"])
def test_a_file_cannot_put_an_issued_or_void_declaration_in_force(state):
    load({"fecha_efecto": ""})
    Declaration.objects.update(state=state)
    assert places(errors_of(import_declarations, declarations({}))) == [(2, "fecha_efecto")]
    assert Declaration.objects.get().state == state


def test_a_file_may_repeat_a_policy_that_has_a_receipt_but_not_change_it():
    load({"fecha_contratacion": "18/01/2025"})
    issue_receipt(declaration=Declaration.objects.get(), by=user_with(STAFF))
    assert load().changes == []
    for change in ({"precio_kg": "0,60"}, {"parcela": "2"}, {"bonificacion": "-5"}):
        assert places(errors_of(import_declarations, declarations(change))) == [(2, "poliza")]


def test_the_underwriting_columns_load_and_load_again_unchanged():
    collective = Collective.objects.create(reference="C-7", name="Cooperativa", nif="14167864W")
    measures = sorted(current_rulebook(Plan.objects.get(code="fruit-2024")).names("measures"))[:2]
    row = {
        "colectivo": "C-7",
        "rendimiento_asignado": "1500",
        "edad": "7",
        "árboles": "900",
        "altitud": "210",
        "tipo_produccion": "Ecológica",
        "polinizadores": "No",
        "colmenas": "4",
        "medidas": " + ".join(measures),
        "tipo_instalacion": "hail_net",
        "capital_instalacion": "9000",
        "edad_instalacion": "16",
        "tamaño_instalación": "3000",
        "fecha_certificado": "02/01/2025",
    }
    load(row)
    item = Installation.objects.get()
    parcel, policy = item.parcel, item.parcel.declaration
    assert (policy.collective, policy.assigned_yield) == (collective, 1500)
    assert (parcel.age_years, parcel.trees, parcel.altitude_m, parcel.hives) == (7, 900, 210, 4)
    assert (parcel.price_class, parcel.has_pollinators, parcel.measures) == ("organic", False, measures)
    assert (item.units, item.certified_on) == (3000, date(2025, 1, 2))
    assert load(row).changes == []
    load(row | {"colectivo": "", "medidas": "", "polinizadores": ""})
    stored = InsuredParcel.objects.values_list("declaration__collective", "measures", "has_pollinators")
    assert stored.get() == (None, [], True)


@pytest.mark.parametrize("column", ["colectivo", "medidas", "tipo_produccion"])
def test_an_unknown_collective_measure_or_price_class_is_an_error(column):
    assert places(errors_of(import_declarations, declarations({column: "otro"}))) == [(2, column)]
