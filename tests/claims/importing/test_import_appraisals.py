import csv
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from claims.cases.stored import cases_of
from claims.engine import read_case, settle
from claims.importing import import_appraisals
from claims.models import Appraisal, Claim, Damage, Findings, InstallationDamage
from office.roles import STAFF
from policies.importing import import_declarations
from policies.models import Declaration
from tariffs.services.rulebooks import current_rulebook
from tests.support.records import PORTFOLIOS, user_with
from tests.support.sheets import DAMAGE, appraisals, declarations, errors_of, places, xlsx_of

ESTIMATE = {"riesgo": "", "fecha_siniestro": "", "dano_pct": ""}
NET_DAMAGE = {"dano_pct": "", "valor_reposicion": "9000", "dano_estructural": "Sí", "coste_resto": "2000"}


@pytest.fixture
def policy(office):
    content = declarations(
        {"tipo_instalacion": "hail_net", "capital_instalacion": "9000", "edad_instalacion": "3"},
        {"parcela": "2", "produccion_kg": "", "plantones": "500"},
        {"poliza": "DRAFT", "fecha_efecto": ""},
    )
    import_declarations(content, by=None)
    return Declaration.objects.get(number="A-1")


def load(*rows, **options):
    return import_appraisals(appraisals(*rows), **{"by": None} | options)


def nets():
    policies = Declaration.objects.in_force().in_bulk()
    return {
        case["id"]: settle(current_rulebook(policies[pk].plan), read_case(case)).net
        for pk, case in cases_of(policies).items()
    }


@pytest.mark.parametrize("name", ["fruit", "all-plans"])
def test_a_portfolio_settles_to_its_expected_nets_and_reloads_unchanged(office, name):
    folder = PORTFOLIOS / name
    import_declarations((folder / "declaraciones.csv").read_bytes(), by=None)
    content = (folder / "peritaciones.csv").read_bytes()
    # Some of the samples' losses are meant to be uncovered.
    warnings = import_appraisals(content, by=None).warnings
    assert [warning for warning in warnings if "No cubierto" not in warning.message] == []
    rows = csv.DictReader((folder / "esperado.csv").read_text("utf-8-sig").splitlines(), delimiter=";")
    assert nets() == {row["poliza"]: Decimal(row["importe_neto"].replace(",", ".")) for row in rows}

    assert import_appraisals(content, by=None).changes == []
    assert Damage.history.count() == Damage.objects.count()
    assert not Declaration.objects.filter(revision__gt=1).exists()


@pytest.mark.parametrize(
    ("word", "risk"),
    [
        ("granizo", "hail"),
        ("PEDREGADA", "hail"),
        ("hail", "hail"),
        ("Gelada", "frost"),
        ("Inundación-lluvia torrencial", "flood"),
        ("Viento huracanado", "wind"),
        ("Pluja persistent", "rain"),
        ("fruit set", "fruit_set"),
    ],
)
def test_a_risk_is_known_in_three_languages(policy, word, risk):
    load({"riesgo": word})
    assert Claim.objects.get().risk == risk


def test_a_cell_formatted_as_a_percentage_is_paid_as_shown(policy):
    import_appraisals(xlsx_of(DAMAGE, {"dano_pct": 0.25}, percent=["dano_pct"]), by=None)
    assert nets() == {"A-1": 4500}


def test_a_row_without_a_risk_is_a_crop_estimate(policy):
    load(ESTIMATE | {"produccion_esperada_kg": "30000"})
    assert Appraisal.objects.get().expected_kg == 30000
    assert not Claim.objects.exists()


def test_the_expected_production_needs_only_one_of_the_rows(policy):
    load({}, ESTIMATE | {"produccion_esperada_kg": "20000"})
    assert nets() == {"A-1": 2250}


def test_a_later_file_revises_a_damage_and_keeps_the_earlier_value(policy):
    load({"deduccion": "100"}, {"riesgo": "Viento", "dano_pct": "5"})
    user = user_with(STAFF)
    report = load({"dano_pct": "30"}, by=user)
    hail, _wind = Damage.objects.all()
    assert list(hail.history.values_list("pct", "history_user")) == [(30, user.pk), (25, None)]
    assert (hail.deduction, report.counts["damage"].changed) == (100, 1)
    assert Declaration.objects.get(pk=policy.pk).revision == 2


def test_a_percentage_replaces_a_field_count_with_a_warning(policy):
    load()
    Damage.objects.update(pct=None, measure={"groups": {"A": 10}})
    assert places(load().warnings) == [(2, "dano_pct")]
    assert nets() == {"A-1": 4500}


def test_a_blank_expected_production_goes_back_to_the_insured_with_a_warning(policy):
    load({"produccion_esperada_kg": "20000"})
    assert places(load({"produccion_esperada_kg": ""}).warnings) == [(2, "produccion_esperada_kg")]
    assert nets() == {"A-1": 4500}


def test_optional_columns_fill_every_kind_of_record(policy):
    rows = (
        {"fecha_comunicacion": "07/07/2025", "fecha_calibre": "01/05/2025", "exclusion": "pests"},
        {"garantia": "Plantació", "dano_pct": "90", "compensacion": "12,50", "sin_muestras_testigo": "x"},
        NET_DAMAGE | {"prima_pagada": "900", "prima_debida": "1.000"},
        ESTIMATE | {"instalacion_sin_asegurar": "Espaldera", "valor_sin_asegurar": "1.500,50"},
    )
    load(*rows)
    assert Claim.objects.get().notified_on == date(2025, 7, 7)
    assert Appraisal.objects.values_list("stages", "samples_missing").get() == (
        {"fruit_size": "2025-05-01"},
        True,
    )
    assert list(Damage.objects.values_list("guarantee", "pct", "exclusion", "compensation")) == [
        ("production", 25, "pests", 0),
        ("plantation", 90, "", Decimal("12.5")),
    ]
    assert InstallationDamage.objects.values_list("structural", "other_cost").get() == (True, 2000)
    findings = Findings.objects.get()
    assert (findings.premium_due, findings.uninsured_installations) == (1000, {"trellis": "1500.5"})
    again = load(*rows)
    assert (again.changes, again.warnings) == ([], [])


@pytest.mark.parametrize(
    ("row", "column", "hint"),
    [
        ({"poliza": "A-9"}, "poliza", "No existe"),
        ({"poliza": "DRAFT"}, "poliza", "borrador"),
        ({"parcela": "7"}, "parcela", "1, 2"),
        ({"riesgo": "Plaga"}, "riesgo", "Pedrisco"),
        ({"riesgo": ""}, "riesgo", "Falta el riesgo"),
        ({"dano_pct": ""}, "dano_pct", "Falta el daño"),
        ({"dano_pct": "101"}, "dano_pct", "100"),
        ({"dano_pct": "-1"}, "dano_pct", "0"),
        ({"dano_pct": "3,3333333"}, "dano_pct", "decimales"),
        ({"fecha_siniestro": ""}, "fecha_siniestro", "Falta la fecha"),
        ({"fecha_siniestro": "31/06/2025"}, "fecha_siniestro", "no existe"),
        ({"fecha_comunicacion": "04/07/2025"}, "fecha_comunicacion", "anterior"),
        ({"superficie_afectada_ha": "2,5"}, "superficie_afectada_ha", "2,00"),
        ({"superficie_afectada_ha": "0,2", "dano_pct": "25"}, "dano_pct", "no cabe"),
        ({"dano_calidad_pct": "26"}, "dano_calidad_pct", "parte"),
        ({"exclusion": "ninguna"}, "exclusion", "pests"),
        ({"produccion_esperada_kg": "30,500", "dano_pct": "2,5"}, "produccion_esperada_kg", "30500"),
        ({"parcela": "2", "produccion_esperada_kg": "10"}, "produccion_esperada_kg", "plantones"),
        ({"prima_pagada": "900"}, "prima_pagada", "prima_debida"),
        ({"instalacion_sin_asegurar": "pump"}, "valor_sin_asegurar", "valor"),
        (NET_DAMAGE | {"instalacion": "2"}, "instalacion", "no tiene"),
        (NET_DAMAGE | {"dano_pct": "25"}, "dano_pct", "filas distintas"),
        (NET_DAMAGE | {"coste_cubierta": "500"}, "coste_cubierta", "edad_cubierta_meses"),
    ],
)
def test_a_bad_cell_is_refused_with_its_place_and_a_hint(policy, row, column, hint):
    [error] = errors_of(import_appraisals, appraisals(row))
    assert (error.row, error.field, error.value) == (2, column, row.get(column, ""))
    assert hint in error.message
    assert not Appraisal.objects.exists()


def test_a_loss_may_be_from_today_but_not_from_the_future(policy):
    today = timezone.localdate()
    content = appraisals({"fecha_siniestro": today}, {"fecha_siniestro": today + timedelta(days=2)})
    assert places(errors_of(import_appraisals, content)) == [(3, "fecha_siniestro")]


def test_a_repeated_damage_and_two_expected_productions_are_refused(policy):
    content = appraisals(
        {"produccion_esperada_kg": "30000"}, {"riesgo": "granizo", "produccion_esperada_kg": "31000"}
    )
    assert places(errors_of(import_appraisals, content)) == [(3, "riesgo"), (3, "produccion_esperada_kg")]


def test_damages_over_100_with_those_stored_are_listed_beside_other_errors(policy):
    load({"dano_pct": "60"})
    content = appraisals({"parcela": "7"}, {"riesgo": "Viento", "dano_pct": "41"})
    errors = errors_of(import_appraisals, content)
    assert places(errors) == [(2, "parcela"), (3, "dano_pct")]
    assert "101" in errors[1].message
    assert (Damage.objects.count(), Declaration.objects.get(pk=policy.pk).revision) == (1, 1)


def test_a_declaration_cannot_be_revised_against_its_appraisals(policy):
    load({"superficie_afectada_ha": "1,5"})
    [error] = errors_of(import_declarations, declarations({"superficie_ha": "1"}))
    assert (error.row, "superficie afectada" in error.message) == (2, True)


@pytest.mark.parametrize(
    ("row", "column"),
    [({"dano_pct": "0,25"}, "dano_pct"), ({"produccion_esperada_kg": "30,5"}, "produccion_esperada_kg")],
)
def test_a_figure_out_of_scale_is_a_warning(policy, row, column):
    assert places(load(row).warnings) == [(2, column)]


def test_a_dry_run_stores_nothing(policy):
    assert load(dry_run=True).counts["damage"].created == 1
    assert (Claim.objects.count(), Declaration.objects.get(pk=policy.pk).revision) == (0, 0)


def test_queries_do_not_grow_with_each_row(office):
    def queries(prefix, count, pct):
        with CaptureQueriesContext(connection) as captured:
            load(*({"poliza": f"{prefix}{number}", "dano_pct": pct} for number in range(count)))
        return len(captured)

    content = declarations(*({"poliza": f"{prefix}{number}"} for prefix in "BC" for number in range(20)))
    import_declarations(content, by=None)
    assert queries("B", 2, "25") == queries("C", 20, "25")
    assert queries("B", 2, "30") == queries("C", 20, "30")
