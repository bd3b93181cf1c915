from datetime import date

import pytest

from common.problems import Refused
from office.roles import STAFF
from policies.models import Declaration, Installation
from policies.services.renewals import renew_declaration
from tariffs.models import Plan, PlanVersion
from tariffs.services.new_year import roll_forward
from tariffs.services.rulebooks import rows_digest, stored_rows
from tests.support import admin_pages as pages
from tests.support.records import make_declaration, make_parcel


@pytest.fixture
def staff(signed_in):
    return signed_in(STAFF)


def roll(code, years, *, publish=True):
    plan = Plan.objects.get(code=code)
    year = plan.harvest_year + years
    version = roll_forward(plan=plan, code=f"next-{year}", name="Siguiente", harvest_year=year, by=None)
    if publish:
        version.state, version.digest = PlanVersion.State.PUBLISHED, rows_digest(stored_rows(version))
        version.save()
    return version.plan


def test_a_renewal_is_last_years_policy_a_year_older_without_its_complementary(staff):
    plan = roll("fruit-2024", 1)
    old = make_declaration(complementary_from=date(2025, 5, 1))
    parcel = make_parcel(old, age_years=7, complementary_kg=5000, cover_until=date(2025, 9, 15))
    Installation.objects.create(parcel=parcel, kind="hail_net", capital=12500, age_years=3)
    response = staff.post(pages.url_of(old, "renew"))
    new = Declaration.objects.get(renews=old)
    assert response.url == pages.url_of(new, "review")
    assert (new.plan, new.state, new.options, new.holder) == (plan, "draft", old.options, old.holder)
    assert (new.cover_from, new.complementary_from) == (None, None)
    copy = new.parcels.get()
    assert (copy.age_years, copy.installations.get().age_years, copy.cover_until) == (8, 4, date(2026, 9, 15))
    assert (copy.insured_kg, copy.complementary_kg, copy.previous_insured_kg) == (40000, 0, 45000)
    with pytest.raises(Refused, match="ya se ha renovado"):
        renew_declaration(declaration=old, by=staff.user)


def test_after_a_gap_seedlings_are_objected_to_and_nothing_counts_as_last_seasons(staff):
    roll("fruit-2024", 5)
    old = make_declaration()
    make_parcel(old, age_years=7)
    make_parcel(old, age_years=1, insured_kg=None, seedlings=500, price=4)
    new = renew_declaration(declaration=old, by=staff.user)
    assert list(new.parcels.values_list("age_years", "previous_insured_kg")) == [(12, None), (6, None)]
    assert "Parcela 2 Aviso Se ha renovado como plantones" in pages.words_of(
        staff, pages.url_of(new, "review")
    )


def test_renewing_many_names_those_with_no_published_plan_or_not_in_force(staff):
    roll("fruit-2024", 1)
    roll("nuts-2021", 1, publish=False)
    fruit, nuts, void = make_declaration(), make_declaration("nuts-2021"), make_declaration(state="void")
    chosen = {"action": "renew_selected", "_selected_action": [fruit.pk, nuts.pk, void.pk]}
    answer = staff.post(pages.list_url(Declaration), chosen, follow=True).text
    assert [new.renews for new in Declaration.objects.exclude(renews=None)] == [fruit]
    assert f"Sin renovar: {nuts}. No hay ningún plan publicado" in answer
    assert f"Sin renovar: {void}. Solo se renueva" in answer
