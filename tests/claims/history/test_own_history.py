from datetime import date

import pytest
from django.urls import reverse

from claims.history.holders import collect_history
from claims.models import Appraisal
from claims.settlements.approval import approve
from office.roles import AUDITOR, MANAGER, STAFF
from policies.models import Declaration, HolderSeason, Receipt
from policies.services.receipts import issue_receipt
from tests.support.payments import approved, correct
from tests.support.records import (
    finish_jobs,
    hailed_declaration,
    make_damage,
    make_declaration,
    make_parcel,
    settled,
    user_with,
)


@pytest.fixture
def manager(office):
    return user_with(MANAGER)


def collected():
    collect_history(by=None)
    return HolderSeason.objects.get()


def test_a_season_takes_the_latest_approval_and_the_share_of_area_claimed(manager):
    declaration = approved(manager, bonus_pct=-10)
    make_parcel(declaration, area_ha=6)
    assert collected().indemnity == 4500
    correct(declaration, 30, manager)
    season = collected()
    assert (season.line, season.harvest_year, season.indemnity, season.bonus_pct) == (300, 2025, 5400, -10)
    assert (season.claimed_area_pct, season.frost_covered, season.frost_indemnity) == (25, True, 0)


def test_collecting_again_changes_nothing_and_still_warns_of_the_missing_premium(manager):
    approved(manager)
    assert collected().premium is None
    counts = collect_history(by=None)
    assert (counts["unchanged"], counts["unpriced"], HolderSeason.history.count()) == (1, 1, 1)


def test_only_paid_receipts_give_the_premium_and_a_refund_lowers_it(manager):
    declaration, clerk = hailed_declaration(), user_with(STAFF)
    receipt = issue_receipt(declaration=declaration, by=clerk)
    assert collected().premium is None
    Receipt.objects.update(state="paid", paid_on=date(2025, 1, 18))
    # The illustrative rates on 20,000 €: 6 % hail, 5 % frost and 0.5 % exceptional.
    assert (collected().premium, collected().frost_premium) == (2300, 1000)
    issue_receipt(
        declaration=declaration, by=clerk, kind=Receipt.Kind.REFUND, amount=-round(receipt.amount / 2, 2)
    )
    Receipt.objects.update(state="paid", paid_on=date(2025, 1, 18))
    assert round(collected().premium) == 1150


def test_a_farms_indemnity_is_shared_by_the_value_that_each_risk_took(manager):
    declaration = make_declaration(module="1", options={"farm_deductible": "flat-30"})
    parcel = make_parcel(declaration)
    make_damage(parcel, 45, "frost", date(2025, 4, 5))
    make_damage(parcel, 15)
    approve(settlement=settled(declaration), by=manager)
    season = collected()
    assert (season.indemnity, season.frost_indemnity) == (6000, 4500)


def test_frost_under_its_floor_takes_no_part_of_a_farms_indemnity(manager):
    declaration = make_declaration(module="1", options={"farm_deductible": "flat-30"})
    parcel = make_parcel(declaration)
    make_damage(parcel, 8, "frost", date(2025, 4, 5))
    make_damage(parcel, 50)
    approve(settlement=settled(declaration), by=manager)
    season = collected()
    assert (season.indemnity, season.frost_indemnity) == (4000, 0)  # (50 − 30) % of 20,000


def test_frost_on_a_parcel_without_samples_takes_no_part_of_a_farms_indemnity(manager):
    declaration = make_declaration(module="1", options={"farm_deductible": "flat-30"})
    make_damage(unsampled := make_parcel(declaration), 50, "frost", date(2025, 4, 5))
    Appraisal.objects.update_or_create(parcel=unsampled, defaults={"samples_missing": True})
    for _ in range(4):
        make_damage(make_parcel(declaration), 50)
    approve(settlement=settled(declaration), by=manager)
    season = collected()
    assert (season.indemnity, season.frost_indemnity) == (10000, 0)  # (40 − 30) % of 100,000


def test_a_line_that_pays_frost_with_other_adversities_is_shared_between_them(manager):
    declaration = make_declaration(
        "fruit-2018", module="3", options={"hail": "damage-10"}, cover_from="2019-01-25"
    )
    parcel = make_parcel(declaration, province_id=30, comarca=4)
    make_damage(parcel, 40, "frost", date(2019, 4, 5))
    make_damage(parcel, 20, "other_climate", date(2019, 6, 5))
    approve(settlement=settled(declaration), by=manager)
    season = collected()
    assert (season.indemnity, season.frost_indemnity) == (6000, 4000)  # (60 − 30) % of 20,000


def test_a_draft_settlement_is_not_an_indemnity(manager):
    settled(hailed_declaration())
    assert collect_history(by=None)["unsettled"] == 1
    assert collected().indemnity == 0


@pytest.mark.parametrize("origin", ["entered", "imported"])
def test_an_entered_or_imported_season_is_never_overwritten(manager, origin):
    approved(manager).holder.seasons.create(line=300, harvest_year=2025, indemnity=7, origin=origin)
    assert collected().indemnity == 7


def test_the_season_of_an_annulled_policy_is_withdrawn(manager):
    hailed_declaration()
    collected()
    Declaration.objects.update(state="void")
    collect_history(by=None)
    assert not HolderSeason.objects.exists()


def test_staff_collect_from_the_admin_and_an_auditor_cannot(manager, signed_in):
    approved(manager)
    url, client = reverse("admin:policies_holderseason_collect"), signed_in(STAFF)
    assert signed_in(AUDITOR).post(url).status_code == 403
    job_page = client.post(url).url
    finish_jobs()
    assert "Campañas nuevas: 1" in client.get(job_page).text
