"""The policy A-1 is worth 20,000 €, so its hail of 25 % pays 25 × 0.9 % of that, 4,500 €."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from claims.doubts.register import open_doubts
from claims.importing import import_appraisals
from claims.models import Claim, Damage
from common.importing import intake
from common.importing.progress import Attendant, attended_by
from policies.importing import import_declarations
from policies.models import Declaration, InsuredParcel
from tests.claims.importing.test_import_appraisals import NET_DAMAGE, nets
from tests.support.admin_pages import inputs_of, list_url
from tests.support.desks import Desks, run_jobs
from tests.support.records import PORTFOLIOS
from tests.support.sheets import appraisals, declarations, errors_of, places

SECOND = {"parcela": "2", "sigpac": "25:900:0:0:1:2:1"}
NET = {"tipo_instalacion": "hail_net", "capital_instalacion": "9000", "edad_instalacion": "3"}


def declare(*rows, **options):
    return import_declarations(declarations(*rows), by=None, **options)


def appraise(*rows, answer="", **options):
    with attended_by(Attendant(answers={"resembling": answer})):
        return import_appraisals(appraisals(*rows), by=None, **options)


def warned(report, words):
    return places(warning for warning in report.warnings if words in warning.message)


def doubts():
    return [(doubt.code, doubt.at_stake) for doubt in open_doubts(Declaration.objects.get(number="A-1").pk)]


@pytest.fixture
def hailed(office):
    declare(NET, SECOND)
    appraise()


SLIPS = pytest.mark.parametrize(
    "slip",
    [
        {"fecha_siniestro": "06/07/2025", "dano_pct": "30"},
        {"fecha_siniestro": "20/06/2025"},
        {"fecha_siniestro": "07/05/2025", "dano_pct": "30"},
        {"riesgo": "Viento"},
    ],
    ids=["a day", "the same damage", "day for month", "the risk"],
)


@SLIPS
def test_an_unanswered_resemblance_is_a_warning_and_a_doubt(hailed, slip):
    assert warned(appraise(slip), "se parece a") == [(2, "fecha_siniestro")]
    assert Damage.objects.count() == 2
    assert [code for code, _at_stake in doubts()].count("duplicate_loss") == 1


@SLIPS
def test_a_correction_keeps_one_claim_and_one_damage(hailed, slip):
    claim = Claim.objects.get()
    assert warned(appraise(slip, answer="correct"), "se parece a") == []
    assert Damage.objects.get().claim == claim
    assert "duplicate_loss" not in dict(doubts())
    assert appraise(slip).changes == []


def test_another_storm_is_not_asked_about(hailed):
    assert appraise({"fecha_siniestro": "20/06/2025", "dano_pct": "12"}).warnings == []


def test_a_damage_that_the_file_still_lists_is_not_asked_about(hailed):
    assert appraise({}, {"fecha_siniestro": "20/06/2025"}).warnings == []


def test_a_loss_said_to_be_another_raises_no_doubt(hailed):
    appraise({"fecha_siniestro": "20/06/2025"}, answer="add")
    assert (nets(), doubts()) == ({"A-1": 9000}, [])


def test_correcting_one_parcel_leaves_the_other_on_its_day(hailed):
    appraise({"parcela": "2"})
    appraise({"parcela": "2", "fecha_siniestro": "06/07/2025"}, answer="correct")
    days = Damage.objects.values_list("parcel__number", "claim__occurred_on")
    assert sorted(days) == [(1, date(2025, 7, 5)), (2, date(2025, 7, 6))]


def test_a_claim_emptied_by_a_correction_is_withdrawn(hailed):
    appraise({"parcela": "2", "fecha_siniestro": "06/07/2025"})
    appraise({"fecha_siniestro": "06/07/2025"}, answer="correct")
    assert dict(Claim.objects.values_list("occurred_on__day", "state")) == {5: "withdrawn", 6: "appraised"}
    assert nets() == {"A-1": 9000}


def test_the_damage_of_an_installation_is_corrected_too(hailed):
    appraise(NET_DAMAGE)
    before, day = nets(), {"fecha_siniestro": "06/07/2025"}
    appraise(day, NET_DAMAGE | day, answer="correct")
    assert (Claim.objects.get().occurred_on, nets()) == (date(2025, 7, 6), before)


def test_a_correction_cannot_put_the_loss_after_its_notice(hailed):
    appraise({"fecha_comunicacion": "05/07/2025"})
    with attended_by(Attendant(answers={"resembling": "correct"})):
        errors = errors_of(import_appraisals, appraisals({"fecha_siniestro": "06/07/2025"}))
    assert places(errors) == [(2, "fecha_siniestro")]


def test_the_preview_asks_and_a_choice_is_previewed_before_it_is_loaded(hailed):
    clerk = Desks().clerk
    file = {"file": _upload(appraisals({"fecha_siniestro": "06/07/2025"})), "dry_run": "on"}
    clerk.post(f"{list_url(Claim)}upload/", file)
    page = clerk.get((preview := run_jobs()).get_absolute_url())
    assert "Corrige a aquel" in page.text
    assert "+4.500,00" in page.text

    clerk.post(f"{list_url(Claim)}upload/{preview.pk}/confirm/", {"answer_0": "correct"})
    page = clerk.get((preview := run_jobs()).get_absolute_url())
    assert "(0,00" in page.text
    assert Claim.objects.get().occurred_on == date(2025, 7, 5)

    clerk.post(f"{list_url(Claim)}upload/{preview.pk}/confirm/", inputs_of(page).values)
    run_jobs()
    assert Claim.objects.get().occurred_on == date(2025, 7, 6)


def _upload(content):
    return SimpleUploadedFile("campaña.csv", content)


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ({"fecha_siniestro": "20/01/2025"}, "fecha_siniestro"),
        ({"fecha_siniestro": "05/07/2026"}, "fecha_siniestro"),
        (NET_DAMAGE | {"fecha_siniestro": "05/07/2026"}, "fecha_siniestro"),
    ],
)
def test_a_loss_outside_the_cover_is_a_warning(office, row, column):
    declare(NET)
    assert warned(appraise(row), "fuera de la cobertura") == [(2, column)]


def test_a_figure_that_overwrites_a_signed_acta_is_a_warning_once(office):
    desks = Desks()
    declare({}, SECOND)
    desks.sign_acta(desks.notify())
    report = appraise({"dano_pct": "40"})
    assert warned(report, "acta firmada") == [(2, "dano_pct")]
    assert (report.movement.before, report.movement.after) == (4500, 7200)
    estimate = {"parcela": "2", "riesgo": "", "fecha_siniestro": "", "dano_pct": ""}
    assert warned(appraise(estimate | {"produccion_esperada_kg": "30000"}), "acta firmada") == []


def test_a_raise_after_a_loss_is_a_warning_with_what_it_moves(hailed):
    report = declare(NET | {"precio_kg": "0,60"}, dry_run=True)
    assert warned(report, "Ya había ocurrido un siniestro") == [(2, "precio_kg")]
    assert (report.movement.before, report.movement.after, report.movement.policies) == (4500, 5400, 1)


@pytest.mark.parametrize("place", [{}, {"sigpac": "", "provincia": "25"}])
def test_a_new_policy_that_repeats_a_stored_one_is_a_warning(office, place):
    declare(place)
    assert warned(declare(place | {"poliza": "A1"}), "Parece repetir la póliza A-1") == [(2, "poliza")]
    assert warned(declare(SECOND | {"poliza": "B-1", "superficie_ha": "3"}), "Parece repetir") == []


@pytest.mark.parametrize(("stored", "sent"), [("000123", "123"), ("123", "000123")])
def test_a_number_that_lost_its_zeros_is_the_same_policy(office, stored, sent):
    declare({"poliza": stored})
    assert warned(declare({"poliza": sent}), "ceros") == [(2, "poliza")]
    assert warned(appraise({"poliza": sent}), "ceros") == [(2, "poliza")]
    assert nets() == {stored: 4500}


def test_another_holders_number_without_zeros_is_another_policy(office):
    declare({"poliza": "0123"})
    declare(SECOND | {"poliza": "123", "nif": "X7564244G"})
    assert Declaration.objects.count() == 2
    assert places(errors_of(import_appraisals, appraisals({"poliza": "00123"}))) == [(2, "poliza")]


def test_a_file_loaded_in_parts_gives_what_it_gives_whole(office, monkeypatch):
    def previewed():
        report = import_declarations(content, by=None, dry_run=True)
        return report.counts, report.summary(), {warning.field for warning in report.warnings}

    content = (PORTFOLIOS / "all-plans" / "declaraciones.csv").read_bytes()
    whole = previewed()
    monkeypatch.setattr(intake, "PART_SIZE", 100)
    assert previewed() == whole


def test_an_error_in_the_last_part_stores_nothing(office, monkeypatch):
    monkeypatch.setattr(intake, "PART_SIZE", 1)
    other = {"poliza": "B-1", "nif": "X7564244G"}
    content = declarations({}, other, SECOND | {"asegurado": "Otra"}, other | SECOND | {"cultivo": "Patata"})
    assert places(errors_of(import_declarations, content)) == [(4, "asegurado"), (5, "cultivo")]
    content = declarations({}, other | {"cultivo": "Patata"})
    assert places(errors_of(import_declarations, content)) == [(3, "cultivo")]
    assert not Declaration.objects.exists()


def test_a_comarca_is_taken_from_a_later_part(office, monkeypatch):
    monkeypatch.setattr(intake, "PART_SIZE", 1)
    declare({"comarca": ""}, SECOND | {"poliza": "B-1", "nif": "X7564244G"})
    assert list(InsuredParcel.objects.values_list("comarca", flat=True)) == [9, 9]
