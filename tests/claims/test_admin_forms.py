from datetime import date, timedelta

import pytest
from django.utils import timezone

from claims.cases.checks import settling_problems
from claims.models import Appraisal, Claim, Damage, Findings, InstallationDamage
from office.roles import STAFF
from policies.models import Declaration, Installation
from tests.support import admin_pages as pages
from tests.support.records import make_damage, make_declaration, make_parcel

NEXT_WEEK = (timezone.localdate() + timedelta(days=7)).isoformat()


@pytest.fixture
def staff(signed_in):
    return signed_in(STAFF)


@pytest.fixture
def parcel(office):
    return make_parcel(make_declaration())


@pytest.fixture
def claim(parcel):
    return Claim.objects.create(declaration=parcel.declaration, risk="hail", occurred_on=date(2025, 7, 20))


def test_a_claim_is_added_once_and_never_in_the_future(staff, parcel):
    url = pages.add_url(Claim, declaration=parcel.declaration)
    typed = {"risk": "hail", "parcels": parcel.pk}
    response = pages.submit(staff, url, **typed, occurred_on=NEXT_WEEK)
    assert "futura" in response.context["form"].errors["occurred_on"][0]
    response = pages.save(staff, url, **typed, occurred_on="05/07/2025")
    assert response.url == Claim.objects.get(occurred_on=date(2025, 7, 5)).get_absolute_url()
    assert "ya están en el siniestro" in pages.submit(staff, url, **typed, occurred_on="2025-07-05").text
    other = Claim.objects.create(declaration=parcel.declaration, risk="hail", occurred_on=date(2025, 7, 20))
    response = pages.submit(staff, pages.url_of(other), occurred_on="2025-07-05")
    assert "Ya existe" in pages.errors_of(response)["__all__"]


def test_a_draft_takes_no_claim(staff):
    parcel = make_parcel(make_declaration(state="draft"))
    url = pages.add_url(Claim, declaration=parcel.declaration)
    response = pages.submit(staff, url, risk="hail", occurred_on="2025-07-05", parcels=parcel.pk)
    assert "no está en vigor" in response.text
    assert not Claim.objects.exists()


def test_damages_over_100_are_refused_with_what_was_typed_and_nothing_stored(staff, parcel, claim):
    make_damage(parcel, 70)
    revision = Declaration.objects.get().revision
    response = pages.submit(staff, pages.add_url(Damage, claim=claim), parcel=parcel.pk, pct="30,5")
    assert "100,5" in pages.errors_of(response)["__all__"]
    assert pages.inputs_of(response).values["pct"] == "30,5"
    assert (Damage.objects.count(), Damage.history.count()) == (1, 1)
    assert Declaration.objects.get().revision == revision
    pages.save(staff, pages.add_url(Damage, claim=claim), parcel=parcel.pk, pct="30")
    assert (Damage.objects.count(), Damage.history.count()) == (2, 2)


def test_an_older_problem_does_not_block_another_change(staff, parcel, claim):
    spoilt = make_parcel(parcel.declaration)
    make_damage(spoilt, 70)
    make_damage(spoilt, 70, on=date(2025, 7, 6))
    pages.save(staff, pages.add_url(Damage, claim=claim), parcel=parcel.pk, pct="10")


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"pct": ""}, "pct"),
        ({"pct": "101"}, "pct"),
        ({"quality_pct": "26"}, "quality_pct"),
        ({"affected_area_ha": "2,5"}, "__all__"),
        ({"exclusion": "game_feeding"}, "exclusion"),
    ],
)
def test_a_faulty_damage_is_refused(staff, parcel, claim, typed, field):
    typed = {"parcel": parcel.pk, "pct": "25"} | typed
    assert pages.errors_of(pages.submit(staff, pages.add_url(Damage, claim=claim), **typed)).keys() == {field}
    assert not Damage.objects.exists()


def test_a_damage_is_on_a_parcel_of_its_policy(staff, claim):
    foreign = make_parcel(make_declaration())
    response = pages.submit(staff, pages.add_url(Damage, claim=claim), parcel=foreign.pk, pct="25")
    assert "póliza del siniestro" in pages.errors_of(response)["parcel"]


@pytest.fixture
def vine_damage(office):
    declaration = make_declaration("grape-2022", module="1", options={}, cover_from=date(2022, 2, 1))
    vines = {
        "crop": "table_grape",
        "variety": "italia",
        "training": "trellis",
        "cover_until": date(2022, 9, 30),
    }
    return make_damage(make_parcel(declaration, province_id=30, comarca=4, **vines), on=date(2022, 5, 10))


def test_pruning_is_stored_as_in_a_case(staff, vine_damage):
    assert not settling_problems([vine_damage.owner_id])
    pages.save(staff, pages.url_of(vine_damage), pruning_date="2022-05-15", pruning_quantity_pct="62,50")
    assert Damage.objects.get().pruning == {"date": "2022-05-15", "quantity_pct": "62.5"}


@pytest.mark.parametrize(
    ("day", "pct", "field"),
    [
        ("2022-05-15", "", "pruning_quantity_pct"),
        ("2022-05-09", "60", "pruning_date"),
        (NEXT_WEEK, "60", "pruning_date"),
    ],
    ids=["incomplete", "before the loss", "future"],
)
def test_a_faulty_pruning_is_refused(staff, vine_damage, day, pct, field):
    response = pages.submit(staff, pages.url_of(vine_damage), pruning_date=day, pruning_quantity_pct=pct)
    assert pages.errors_of(response).keys() == {field}


@pytest.mark.parametrize(
    ("measure", "words"),
    [
        ({"groups": {"A": 60, "C": 40}, "quantity_pct": "12.5"}, "A 60, C 40; 12,5 % perdido en cantidad"),
        ({"phase": "after-veraison", "bunches": ["10", "22.5"]}, "10 % · 22,5 %; desde el envero"),
        ({"dead_pct": "30", "uprooted": True}, "30 % de plantas muertas; la plantación se arranca"),
        ({"next_final_kg": "12000"}, "Cosecha siguiente de 12.000 kg"),
    ],
)
def test_a_field_count_is_shown_in_words_until_a_percentage_replaces_it(staff, parcel, measure, words):
    damage = make_damage(parcel, None, measure=measure)
    assert words in pages.words_of(staff, pages.url_of(damage))
    pages.save(staff, pages.url_of(damage), pct="0")
    damage.refresh_from_db()
    assert (damage.pct, damage.measure) == (0, None)
    assert words in pages.words_of(staff, pages.url_of(damage, "history"))


def test_an_appraisal_stores_stages_and_work_as_in_a_case(staff, parcel):
    url = pages.add_url(Appraisal, parcel=parcel)
    typed = {
        "expected_kg": "40.000",
        "stages_thinning": "2025-05-20",
        "work_kind": "bagging",
        "work_cost": "1.200",
        "work_done": "on",
    }
    assert pages.errors_of(pages.submit(staff, url, **typed)).keys() == {"work_due_on"}
    response = pages.submit(staff, url, stages_bud=NEXT_WEEK, harvested_on=NEXT_WEEK)
    assert pages.errors_of(response).keys() == {"stages_bud", "harvested_on"}
    pages.save(staff, url, **typed, work_due_on="2025-05-15")
    appraisal = Appraisal.objects.get()
    assert (appraisal.expected_kg, appraisal.stages) == (40000, {"thinning": "2025-05-20"})
    assert appraisal.work == {"kind": "bagging", "due_on": "2025-05-15", "done": True, "cost": "1200"}
    assert staff.get(url).url == pages.url_of(appraisal)


def test_findings_need_both_premiums_and_store_installations_by_kind(staff, parcel):
    url = pages.add_url(Findings, declaration=parcel.declaration)
    assert pages.errors_of(pages.submit(staff, url, premium_paid="900")).keys() == {"premium_due"}
    pages.save(staff, url, premium_paid="900", premium_due="1.000", uninsured_installations_hail_net="40.000")
    findings = Findings.objects.get()
    assert (findings.premium_due, findings.uninsured_installations) == (1000, {"hail_net": "40000"})


def test_an_installation_damage_needs_the_age_of_its_cover(staff, parcel, claim):
    net = Installation.objects.create(parcel=parcel, kind="hail_net", capital=12000, age_years=3)
    url = pages.add_url(InstallationDamage, claim=claim)
    typed = {
        "installation": net.pk,
        "replacement_value": "12.000",
        "cover_cost": "3.000",
        "cover_age_months": "0",
    }
    assert pages.errors_of(pages.submit(staff, url, **typed)).keys() == {"cover_life_months"}
    pages.save(staff, url, **typed, cover_life_months="120")
    assert InstallationDamage.objects.get().cover_cost == 3000
