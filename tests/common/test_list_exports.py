from datetime import date
from decimal import Decimal

import pytest
from django.contrib import admin
from django.contrib.auth.models import User
from django.urls import reverse

from claims.importing.loader import import_appraisals
from claims.models import Appraisal, Damage
from claims.settlements.drafts import settle_declarations
from common import formats
from common.list_cells import figure, quantity
from common.tables import limits, read_sheets
from office.roles import AUDITOR
from policies.importing.loader import import_declarations
from tests.support.records import PORTFOLIOS, hailed_declaration, make_holder, settled
from tests.support.sheets import appraisals, declarations, errors_of, places

BOTH_FORMATS = pytest.mark.parametrize("extension", ["xlsx", "csv"])
WORK = {
    "labor": "Embolsado",
    "fecha_labor": "10/07/2025",
    "labor_hecha": "No",
    "precio_con_labor": "0,60",
    "precio_sin_labor": "0,45",
}
PRUNING = {"fecha_poda": "20/07/2025", "dano_poda_pct": "60"}


@pytest.fixture
def boss(office, client):
    client.force_login(User.objects.create_superuser("jefa"))
    return client


def export(client, name, extension="xlsx", **filters):
    return client.get(reverse(f"admin:{name}_export_list", args=[extension]), filters)


def grid_of(response):
    return next(iter(read_sheets(response.getvalue()).values()))


def assert_loads_back(client, extension):
    for name, importer in (
        ("policies_insuredparcel", import_declarations),
        ("claims_damage", import_appraisals),
    ):
        report = importer(export(client, name, extension).getvalue(), by=None)
        assert report.changes == []
        assert report.counts[name.partition("_")[2]].unchanged


@BOTH_FORMATS
def test_every_list_exports_all_its_rows_with_no_markup(boss, extension):
    settled(hailed_declaration())
    for model, model_admin in admin.site._registry.items():
        response = export(boss, f"{model._meta.app_label}_{model._meta.model_name}", extension)
        grid = grid_of(response)
        assert len(grid) - 1 == model_admin.get_queryset(response.wsgi_request).count(), model
        assert "<span" not in str(grid), model


def test_an_export_keeps_the_filter_and_the_types(boss):
    wanted, other = hailed_declaration(), hailed_declaration()
    settle_declarations(ids=[wanted.pk, other.pk])
    _header, row = grid_of(export(boss, "claims_settlement", q=wanted.number))
    assert wanted.settlements.get().net in [cell for cell in row if isinstance(cell, Decimal)]
    assert date(2025, 7, 5) in grid_of(export(boss, "claims_claim"))[1]
    listing = boss.get(reverse("admin:claims_claim_changelist"), {"q": wanted.number})
    assert f"export.csv?q={wanted.number}" in listing.text


@pytest.mark.parametrize("text", ["01/02/2025", "12\u00a0ha", "—"])
def test_text_that_looks_like_a_day_a_figure_or_a_blank_stays_text(boss, text):
    settled(hailed_declaration(holder=make_holder(name=text)))
    assert f";{text};" in export(boss, "claims_settlement", "csv").getvalue().decode()


def test_a_cell_escapes_its_text_for_the_page_and_not_for_the_export():
    cell = figure("<b> & Hijos")
    assert (cell, cell.value) == ('<span class="num">&lt;b&gt; &amp; Hijos</span>', "<b> & Hijos")


def test_a_quantity_is_exported_with_the_decimals_that_it_shows():
    cell = quantity(Decimal("1234.565"), formats.EUROS)
    assert (cell, str(cell.value)) == ('<span class="num">1.234,57\u00a0€</span>', "1234.57")
    assert str(quantity(Decimal("40000.00"), formats.KILOS).value) == "40000"
    assert quantity(None, formats.EUROS).value is None
    assert quantity(None, formats.KILOS, unknown="La asegurada").value == "La asegurada"


def test_a_formula_stays_text(boss):
    make_holder(name="=1+1")
    assert grid_of(export(boss, "policies_holder"))[1][0] == "=1+1"
    assert b"'=1+1" in export(boss, "policies_holder", "csv").getvalue()


def test_an_export_needs_the_permission_to_view(office, client):
    client.force_login(User.objects.create_user("nadie", is_staff=True))
    assert export(client, "policies_holder").status_code == 403


def test_only_those_who_edit_holders_export_their_accounts(boss, signed_in):
    assert "iban" in grid_of(export(boss, "policies_insuredparcel"))[0]
    assert "iban" not in grid_of(export(signed_in(AUDITOR), "policies_insuredparcel"))[0]


def test_more_rows_than_a_sheet_holds_are_refused(boss, monkeypatch):
    monkeypatch.setattr(limits, "MAX_XLSX_ROWS", 10)
    assert "exporte a CSV" in boss.get(export(boss, "parcels_province").url).text
    assert len(grid_of(export(boss, "parcels_province", "csv"))) > 50


@BOTH_FORMATS
def test_parcels_and_damages_of_every_plan_load_back_unchanged(boss, extension):
    import_declarations((PORTFOLIOS / "all-plans" / "declaraciones.csv").read_bytes(), by=None)
    import_appraisals((PORTFOLIOS / "all-plans" / "peritaciones.csv").read_bytes(), by=None)
    assert_loads_back(boss, extension)


def test_a_field_count_survives_loading_back(boss):
    hailed_declaration()
    Damage.objects.update(pct=None, measure={"kind": "count"})
    assert import_appraisals(export(boss, "claims_damage").getvalue(), by=None).changes == []
    assert Damage.objects.get().measure


@BOTH_FORMATS
def test_pruning_and_undone_work_load_and_load_back(boss, extension):
    import_declarations(
        declarations({"conduccion": "Vaso", "edad_plantacion": "9", "arboles": "1000"}), by=None
    )
    import_appraisals(appraisals(WORK | PRUNING), by=None)
    assert Appraisal.objects.get().work == {
        "kind": "bagging",
        "due_on": "2025-07-10",
        "max_price_with": "0.6",
        "max_price_without": "0.45",
    }
    assert Damage.objects.get().pruning == {"date": "2025-07-20", "quantity_pct": "60"}
    assert_loads_back(boss, extension)
    import_appraisals(appraisals(dict.fromkeys(WORK | PRUNING, "")), by=None)
    assert (Appraisal.objects.get().work, Damage.objects.get().pruning) == (None, None)


def test_half_a_pruning_or_a_task_is_an_error(office):
    import_declarations(declarations(), by=None)
    problems = errors_of(import_appraisals, appraisals({"labor": "Aclareo", "fecha_poda": "01/07/2025"}))
    assert sorted(places(problems)) == [(2, "dano_poda_pct"), (2, "fecha_labor"), (2, "fecha_poda")]
