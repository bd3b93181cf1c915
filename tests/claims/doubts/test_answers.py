"""Accepting, sending back and mending, in the awkward orders in which they happen."""

import pytest
from django.urls import reverse

from claims.models import Appraisal, Damage, Doubt, Findings, InstallationDamage
from office.roles import AUDITOR, MANAGER
from policies.models import Installation, InsuredParcel
from tests.support.admin_pages import list_url, save, url_of, words_of
from tests.support.api_actas import by_pct
from tests.support.desks import PREPARE, Person, live, ok, open_doubts, run_jobs, the_doubt

PRICE, ACTA = "price_outside_limits", "differs_from_acta"
NET = {"tipo_instalacion": "hail_net", "capital_instalacion": "20000", "edad_instalacion": "3"}


@pytest.fixture
def overwritten(desks):
    """The acta says 25 %, which is 4,500 €. The clerk has typed 30 %, which is 5,400 €."""
    desks.load_policies()
    desks.sign_acta(desks.notify(), 25)
    retype(desks, "30")
    return the_doubt(ACTA)


def retype(desks, pct):
    save(desks.clerk, url_of(Damage.objects.get()), pct=pct)
    desks.settle()


@pytest.mark.once
def test_an_acceptance_does_not_cover_a_later_figure_nor_return_with_the_first(desks, overwritten):
    desks.manager.accept(overwritten)
    assert open_doubts() == {}
    retype(desks, "60")
    assert open_doubts() == {("A-1", ACTA): 6300}
    retype(desks, "30")
    assert (desks.finish(), open_doubts()) == (0, {("A-1", ACTA): 900})
    assert "Comprobado con el perito" in words_of(desks.manager, overwritten.get_absolute_url())
    desks.manager.accept(the_doubt(ACTA))
    assert desks.finish() == 5400


@pytest.mark.once
def test_a_page_opened_before_the_figure_changed_accepts_nothing(desks, overwritten):
    save(desks.clerk, url_of(Damage.objects.get()), pct="60")
    page = desks.manager.accept(overwritten)
    assert "Los datos han cambiado" in page.text
    assert desks.manager.api.post(f"doubts/{overwritten.pk}/accept/", {"reason": "Sí"}).status_code == 422
    assert desks.finish() == 0


def test_of_two_managers_the_first_is_kept(desks, overwritten):
    desks.manager.accept(overwritten, "Primero")
    assert "ya está aceptado" in Person(MANAGER, "joan").accept(overwritten, "Segundo").text
    assert (the_doubt(ACTA).accepted_by, the_doubt(ACTA).reason) == (desks.manager.user, "Primero")


def test_neither_a_clerk_nor_the_manager_who_loaded_the_fact_accepts_it(desks):
    desks.manager.user.groups.add(*desks.clerk.user.groups.all())
    desks.load_policies({"precio_kg": "4"}, by=desks.manager)
    desks.load_appraisals()
    desks.settle()
    doubt = the_doubt(PRICE)
    assert desks.clerk.accept(doubt).status_code == 403
    assert url_of(doubt, "accept") not in desks.manager.get(live().get_absolute_url()).text
    assert "debe aceptarlo otra persona" in desks.manager.accept(doubt).text
    assert desks.manager.api.post(f"doubts/{doubt.pk}/accept/", {"reason": "Sí"}).status_code == 422
    desks.manager.post(reverse("admin:claims_doubt_bulk_accept"), {"ids": doubt.pk, "reason": "Sí"})
    assert (run_jobs().result["accepted"], desks.finish()) == (0, 0)
    Person(MANAGER, "joan").accept(doubt)
    assert desks.finish() == 8 * 4500


def test_an_acceptance_withdrawn_after_approval_holds_the_payment(desks, overwritten):
    desks.manager.accept(overwritten)
    desks.approve()
    assert live().number
    desks.manager.post(url_of(overwritten, "reopen"), {"reason": "El perito lo niega"})
    assert desks.pay() == 0
    desks.clerk.mend(the_doubt(ACTA), pct="25")
    assert desks.finish() == 4500


def test_pending_payments_release_a_balance_as_soon_as_its_doubt_is_mended(desks):
    """Without waiting for a season run, which has nothing to correct."""
    desks.load_policies()
    desks.sign_acta(desks.notify(), 25)
    desks.approve()
    for pct, held in (("30", 1), ("25", 0)):
        save(desks.clerk, url_of(Damage.objects.get()), pct=pct)
        page = desks.manager.get(reverse(PREPARE))
        assert (page.context["counts"]["held"], "Reparo abierto" in page.text) == (held, held)
    assert desks.pay() == 4500


@pytest.mark.parametrize(("outcome", "owed"), [("answered", 4500), ("mended", 3600)])
def test_a_draft_sent_back_waits_until_it_is_answered_or_mended(desks, outcome, owed):
    desks.load_policies()
    desks.load_appraisals()
    desks.settle()
    desks.manager.post(url_of(live(), "send_back"), {"reason": "¿No era un 20 %?"})
    assert "¿No era un 20 %?" in words_of(desks.clerk, live().get_absolute_url())
    assert desks.finish() == 0
    desks.clerk.accept(the_doubt("sent_back"), "Era un 25 %") if outcome == "answered" else retype(
        desks, "20"
    )
    assert desks.finish() == owed


def test_a_penalty_for_no_recinto_is_paid_back_once_the_reference_is_completed(desks):
    desks.load_policies({"sigpac": "25:900:0:0:1:1"})
    desks.load_appraisals()
    assert (desks.finish(), open_doubts()) == (0, {("A-1", "missing_recinto"): 450})
    desks.manager.accept(the_doubt("missing_recinto"))
    assert desks.finish() == 4050
    save(desks.clerk, url_of(InsuredParcel.objects.get()), sigpac="25:900:0:0:1:1:1")
    assert (desks.finish(), Doubt.objects.current().count()) == (4500, 0)


@pytest.mark.once
def test_withdrawing_the_confirmation_of_a_penalty_lifts_it(desks):
    desks.load_policies({"sigpac": "25:900:0:0:1:1"})
    desks.load_appraisals()
    desks.settle()
    desks.manager.accept(doubt := the_doubt("missing_recinto"))
    desks.manager.post(url_of(doubt, "reopen"), {"reason": "Lo traerá mañana"})
    assert (live().net, open_doubts()) == (4500, {("A-1", "missing_recinto"): 450})


@pytest.mark.once
def test_a_revised_acta_answers_for_the_figure_that_the_clerk_typed(desks, overwritten):
    claim = Damage.objects.get().claim
    desks.clerk.post(url_of(claim, "reopen"), {"reason": "Contar de nuevo"})
    desks.sign_acta(claim, 30)
    assert (desks.finish(), open_doubts()) == (5400, {})
    retype(desks, "25")
    assert open_doubts() == {("A-1", ACTA): 900}


@pytest.mark.once
def test_a_dispute_that_upholds_the_acta_releases_the_payment(desks):
    desks.load_policies()
    desks.sign_acta(claim := desks.notify(), 25)
    desks.approve()
    ok(desks.clerk.api.post(f"claims/{claim.pk}/open-dispute/", {"reasons": "Cayó más fruta"}))
    assert desks.pay() == 0
    ok(desks.clerk.api.post(f"claims/{claim.pk}/close-dispute/", {"decision": "Se mantiene"}))
    assert (open_doubts(), desks.pay()) == ({}, 4500)


@pytest.mark.parametrize("stated", [{}, {"2": {"expected_kg": "40000"}}], ids=["left out", "unharmed"])
def test_a_damage_added_to_a_claim_that_its_acta_closed_differs_from_the_acta(desks, stated):
    desks.load_policies({}, {"parcela": "2", "sigpac": "25:900:0:0:1:2:1"})
    desks.sign_acta(desks.notify(), parcels={"1": by_pct(25)} | stated)
    desks.load_appraisals({"parcela": "2", "dano_pct": "60"})
    assert (desks.finish(), open_doubts()) == (0, {("A-1", ACTA): 10800})


@pytest.mark.once
def test_the_office_may_type_a_parcel_that_the_acta_left_pending(desks):
    desks.load_policies({}, {"parcela": "2", "sigpac": "25:900:0:0:1:2:1"})
    desks.sign_acta(desks.notify(parcels=[1, 2]), 25)
    desks.load_appraisals({"parcela": "2"})
    assert (desks.finish(), open_doubts()) == (9000, {})


@pytest.mark.once
def test_a_signed_damage_moved_to_another_day_differs_from_the_acta(desks):
    desks.load_policies()
    desks.sign_acta(claim := desks.notify(), 25)
    save(desks.clerk, url_of(claim), occurred_on="05/01/2025", parcels=[InsuredParcel.objects.get().pk])
    desks.settle()
    assert open_doubts()["A-1", ACTA] == 4500
    assert desks.clerk.follow_link(the_doubt(ACTA)) in (url_of(claim), claim.get_absolute_url())


def test_an_installation_is_paid_as_signed_and_as_insured(desks):
    desks.load_policies(NET)
    repair = {"replacement_value": "20000", "other_cost": "5000", "structural": True, "rebuilt": True}
    desks.sign_acta(desks.notify(), 25, installations={"1-1": repair})
    desks.settle()
    assert open_doubts() == {}
    signed = live().net
    assert signed > 4500
    save(desks.clerk, url_of(InstallationDamage.objects.get()), other_cost="9000")
    assert (desks.finish(), open_doubts()) == (0, {("A-1", ACTA): 4000})
    desks.clerk.mend(the_doubt(ACTA), other_cost="5000")
    assert desks.finish() == signed


@pytest.mark.once
def test_an_installation_that_the_acta_left_out_differs_from_it(desks):
    desks.load_policies(NET)
    desks.sign_acta(desks.notify(), 25)
    repair = {"valor_reposicion": "20000", "dano_estructural": "Sí", "coste_resto": "5000"}
    desks.load_appraisals({"garantia": "installations", "dano_pct": ""} | repair)
    assert (desks.finish(), open_doubts()) == (0, {("A-1", ACTA): live().net - 4500})


def test_kilos_raised_before_the_office_hears_of_the_loss_are_doubted_too(desks):
    desks.load_policies()
    desks.load_policies({"produccion_kg": "50000"})
    desks.load_appraisals()
    assert (desks.finish(), open_doubts()) == (0, {("A-1", "raised_after_loss"): 1125})


@pytest.mark.parametrize(
    ("kilos", "doubts"), [("30000", {}), ("300000", {("A-1", "yield_above_limit"): 30375})]
)
@pytest.mark.once
def test_a_blank_age_does_not_hide_a_yield_that_no_age_allows(desks, kilos, doubts):
    """Annex V.3 allows peaches in Calatayud 15,000 kg/ha at most. The excess is 135,000 €, at 22.5 %."""
    desks.load_policies({"sigpac": "50:67:0:0:1:1:1", "comarca": "3", "produccion_kg": kilos})
    desks.load_appraisals({"produccion_esperada_kg": kilos})
    desks.settle()
    assert open_doubts() == doubts


@pytest.mark.once
def test_a_correction_names_a_blank_and_a_no(desks):
    desks.load_policies()
    desks.load_appraisals()
    desks.finish()
    save(desks.clerk, url_of(Appraisal.objects.get()), expected_kg="38000", sigpac_wrong="on")
    desks.settle()
    page = words_of(desks.manager, live().get_absolute_url())
    assert "pasa de «sin dato» a 38.000" in page
    assert "pasa de No a Sí" in page


@pytest.mark.once
def test_every_link_opens_for_every_reader(desks):
    other = {"parcela": "2", "sigpac": "25:900:0:0:1:2", "comarca": "99", "precio_kg": "50"}
    desks.load_policies(NET, other, {"poliza": "A-01"})
    repair = {"replacement_value": "30000", "other_cost": "5000", "structural": True, "rebuilt": True}
    desks.sign_acta(
        claim := desks.notify(), 25, installations={"1-1": repair}, findings={"uninsured_producing_ha": "1"}
    )
    frost = {"parcela": "2", "riesgo": "Helada", "fecha_siniestro": "20/02/2025", "dano_pct": "60"}
    desks.load_appraisals(
        {"dano_pct": "30", "produccion_esperada_kg": "39000"},
        {"fecha_siniestro": "06/07/2025", "produccion_esperada_kg": "39000"},
        frost,
    )
    save(desks.clerk, url_of(Findings.objects.get()), uninsured_producing_ha="0")
    save(desks.clerk, url_of(InstallationDamage.objects.get()), other_cost="9000")
    save(desks.clerk, url_of(Installation.objects.get()), capital="30000")
    desks.load_policies({"produccion_kg": "400000"})
    desks.clerk.post(url_of(claim, "reopen"), {"reason": "Contar de nuevo"})
    desks.settle()
    desks.manager.post(url_of(live(), "send_back"), {"reason": "Revise todo"})
    readers = desks.clerk, desks.manager, Person(AUDITOR, "eva")
    assert len({code for _policy, code in open_doubts()}) == 10
    links = {
        (reader, reader.follow_link(doubt, position))
        for doubt in Doubt.objects.open()
        for position in range(len(doubt.facts))
        for reader in readers
    }
    links.add((desks.clerk, f"{list_url(Doubt)}?state=any&declaration={claim.declaration_id}"))
    assert [link for reader, link in links if reader.get(link, follow=True).status_code != 200] == []
