from datetime import date

import pytest
from django.urls import reverse

from claims.fieldwork.disputes import open_dispute
from claims.importing import import_appraisals
from claims.models import Claim, Damage, Doubt, InstallationDamage
from claims.payments.balances import balances
from claims.settlements.answers_to_doubts import accept_doubt
from claims.settlements.approval import approve
from office.roles import MANAGER, STAFF
from policies.models import Installation
from tests.support.actas import make_inspection
from tests.support.api import api_as, faults
from tests.support.records import (
    hailed_declaration,
    make_damage,
    make_declaration,
    make_parcel,
    settled,
    user_with,
)
from tests.support.sheets import DAMAGE, csv_of

WHY = {"reason": "Fecha mal escrita"}


def load(day, parcels):
    rows = ({"parcela": str(number), "fecha_siniestro": day} for number in range(1, parcels + 1))
    import_appraisals(csv_of(DAMAGE, *rows), by=None)
    return Claim.objects.latest("pk")


def page_of(claim):
    return reverse("admin:claims_doubt_discard", args=[claim.pk])


def live(policy):
    return policy.settlements.get(is_live=True)


@pytest.mark.parametrize("parcels", [1, 60])
def test_a_loss_loaded_twice_is_discarded_in_one_step_and_its_file_brings_it_back(signed_in, parcels):
    clerk, policy = signed_in(STAFF), make_declaration(number="A-1")
    for _ in range(parcels):
        make_parcel(policy)
    wrong, right = load("05/07/2025", parcels), load("06/07/2025", parcels)
    assert settled(policy).net == 9000 * parcels
    doubt = Doubt.objects.open().get(code="duplicate_loss")
    shown = clerk.get(doubt.get_absolute_url()).text
    assert page_of(wrong) in shown
    assert page_of(right) in shown
    assert (
        page_of(right) in clerk.get(reverse("admin:claims_doubt_mend", args=[doubt.pk, 0]), follow=True).text
    )

    clerk.post(page_of(wrong), WHY)

    assert live(policy).net == 4500 * parcels
    assert not Doubt.objects.open().exists()
    deleted = Damage.history.filter(claim_id=wrong.pk, history_type="-", history_user=clerk.user, pct=25)
    assert deleted.count() == parcels
    assert WHY["reason"] in clerk.get(wrong.get_absolute_url()).text

    assert load("05/07/2025", parcels).damages.count() == parcels
    assert settled(policy).net == 9000 * parcels


def test_discarding_after_approval_leaves_only_what_was_owed_to_pay(office):
    policy, manager, api = hailed_declaration(), user_with(MANAGER), api_as(STAFF)
    copy = make_damage(policy.parcels.get(), on=date(2025, 7, 6)).claim
    draft = settled(policy)
    accept_doubt(doubt=Doubt.objects.open().get(), reason="Son dos", by=manager)
    approve(settlement=draft, by=manager)

    assert faults(api.post(f"claims/{copy.pk}/discard/", {"reason": " "}))[1] == {"reason"}
    assert api_as(MANAGER).post(f"claims/{copy.pk}/discard/", WHY).status_code == 403
    assert api.post(f"claims/{copy.pk}/discard/", WHY).json()["state"] == "withdrawn"

    assert balances()[0].holds
    approve(settlement=live(policy), by=manager)
    assert [(balance.amount, balance.holds) for balance in balances()] == [(4500, [])]


def test_the_page_names_the_parcels_that_only_this_claim_has(signed_in):
    clerk, policy = signed_in(STAFF), hailed_declaration()
    first = policy.parcels.get()
    for parcel in (first, make_parcel(policy)):
        copy = make_damage(parcel, on=date(2025, 7, 6)).claim
    net = Installation.objects.create(parcel=make_parcel(policy), kind="hail_net", capital=12000, age_years=3)
    InstallationDamage.objects.create(claim=copy, installation=net, replacement_value=12000, other_cost=900)
    copy.parcels.add(first)

    assert "los perderán: 2, 3." in clerk.get(page_of(copy)).text
    clerk.post(page_of(copy), WHY)
    assert not InstallationDamage.objects.exists()
    assert [event.kind for event in copy.events.all()] == ["discarded"]


@pytest.mark.parametrize(
    ("hold", "why"),
    [
        (lambda claim, by: make_inspection(claim, by, photos=0), "tiene un acta firmada"),
        (lambda claim, by: open_dispute(claim=claim, by=by, reasons="Poco"), "en tasación contradictoria"),
    ],
)
def test_a_claim_with_an_acta_or_in_dispute_is_not_discarded(signed_in, hold, why):
    clerk, claim = signed_in(STAFF), hailed_declaration().claims.get()
    hold(claim, clerk.user)
    assert why in clerk.post(page_of(claim), WHY).text
    assert why in api_as(STAFF).post(f"claims/{claim.pk}/discard/", WHY).json()["message"]
    assert claim.damages.exists()
