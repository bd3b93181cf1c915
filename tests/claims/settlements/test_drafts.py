from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection
from django.test.utils import CaptureQueriesContext
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from claims.models import Damage, InstallationDamage, Settlement
from claims.notices.moves import register_notice
from claims.settlements.drafts import is_stale, settle_declarations
from claims.settlements.recomputation import recomputes_identically
from claims.settlements.season import start_season_run
from common.jobs.runner import AlreadyRunning, advance, pending_chunks
from office.roles import STAFF
from policies.models import Installation
from tariffs.models import Plan
from tests.support.records import (
    finish_jobs,
    hailed_declaration,
    make_damage,
    make_declaration,
    make_parcel,
    revise_damage,
    settled,
    user_with,
)

pytestmark = pytest.mark.usefixtures("office")


def run_season(plan=None):
    start_season_run(plan=plan, by=None)
    return finish_jobs()


def test_a_revised_damage_makes_the_draft_stale_and_the_next_one_replaces_it():
    declaration = hailed_declaration()
    first = settled(declaration)
    assert (first.net, is_stale(first)) == (Decimal("4500.00"), False)

    damage = Damage.objects.get()
    damage.pct = 50
    damage.save()
    assert is_stale(first)

    assert settled(declaration).net == Decimal("9000.00")
    first.refresh_from_db()
    assert (first.state, first.is_live, first.net) == ("replaced", False, Decimal("4500.00"))
    assert recomputes_identically(first)


def test_a_second_run_with_nothing_changed_writes_no_settlement():
    hailed_declaration()
    run_season()

    assert run_season().result == {"settled": 0, "unchanged": 1, "failed": 0, "total": "4500.00"}
    assert Settlement.objects.count() == 1


def test_a_corrected_name_reaches_the_draft_without_a_new_settlement():
    declaration = hailed_declaration()
    first = settled(declaration)
    declaration.holder.name = "Frutas Corregidas"
    declaration.holder.save()

    assert (settled(declaration).pk, settled(declaration).heading["holder"]["name"]) == (
        first.pk,
        "Frutas Corregidas",
    )


def test_a_declaration_that_cannot_be_settled_is_reported_and_the_rest_go_on():
    good, bad = hailed_declaration(), hailed_declaration()
    run_season()
    make_damage(bad.parcels.get(), 80, risk="wind")

    job = run_season()

    failure = job.season_run.failures.get()
    assert (failure.declaration, job.state) == (bad, "done")
    assert "105" in failure.reason
    assert [settlement.declaration for settlement in Settlement.objects.filter(is_live=True)] == [good]


def test_a_run_of_one_plan_leaves_other_plans_and_drafts_alone():
    hailed_declaration()
    hailed_declaration(state="draft", cover_from=None)

    assert run_season(Plan.objects.get(code="nuts-2021")).result["settled"] == 0
    assert run_season(Plan.objects.get(code="fruit-2024")).result["settled"] == 1


def test_a_chunk_delivered_twice_is_settled_once():
    hailed_declaration()
    run = start_season_run(plan=None, by=None)
    (chunk,) = pending_chunks(run.job)

    advance(run.pk, chunk, worker="first")
    advance(run.pk, chunk, worker="second")

    assert (Settlement.objects.count(), run.job.chunks.get().worker) == (1, "first")


def test_only_one_run_goes_at_a_time():
    start_season_run(plan=None, by=None)

    with pytest.raises(AlreadyRunning):
        start_season_run(plan=None, by=None)


def test_the_database_allows_one_live_settlement_per_declaration():
    twin = settled(hailed_declaration())
    twin.pk = None

    with pytest.raises(IntegrityError):
        twin.save()


def test_a_parcel_with_no_reference_pays_its_penalty():
    declaration = make_declaration()
    make_damage(make_parcel(declaration, sigpac=""))

    assert settled(declaration).net == Decimal("4050.00")  # 4,500 less 10 % (21ª.2)


def test_a_stored_installation_is_settled_with_its_parcel():
    declaration = hailed_declaration()
    net = Installation.objects.create(
        parcel=declaration.parcels.get(), kind="hail_net", capital=10000, age_years=0
    )
    InstallationDamage.objects.create(
        claim=declaration.claims.get(),
        installation=net,
        replacement_value=10000,
        structural=True,
        rebuilt=True,
        other_cost=3000,
    )

    assert settled(declaration).net == Decimal(
        "7500.00"
    )  # 4,500 and the 3,000 of rebuilding, with no deductible


def test_settling_takes_no_more_queries_for_more_declarations():
    def queries(count):
        ids = [hailed_declaration().pk for _ in range(count)]
        with CaptureQueriesContext(connection) as captured:
            settle_declarations(ids=ids)
        return len(captured)

    queries(1)
    assert queries(10) == queries(1)


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(
        st.tuples(
            st.decimals("1.5", "9", places=4),
            st.decimals("0.01", "2", places=6),
            st.decimals("0", "33", places=6),
            st.decimals("0", "33", places=6),
        ),
        min_size=1,
        max_size=4,
    )
)
def test_a_stored_settlement_recomputes_identically(parcels):
    options = {"hail": "absolute-15", "exceptional": "parcel", "farm_deductible": "general"}
    declaration = make_declaration(module="2", options=options)
    for area, price, hail, frost in parcels:
        parcel = make_parcel(declaration, area_ha=area, price=price)
        make_damage(parcel, hail / 3, affected_area_ha=Decimal("1.3"))
        make_damage(parcel, frost * 2, risk="frost", on=date(2025, 4, 2))

    assert recomputes_identically(settled(declaration))


def test_a_parcel_added_by_a_late_notice_is_judged_by_its_own_date():
    options = {"hail": "damage-10", "exceptional": "parcel", "farm_deductible": "flat-30"}
    declaration, staff = make_declaration(module="2", options=options), user_with(STAFF)
    loss = date(2025, 7, 5)
    for days in (10, 11):  # other climate must be notified within 10 days (2ª.E)
        parcel = make_parcel(declaration)
        notice = {"risk": "other_climate", "occurred_on": loss, "notified_on": loss + timedelta(days)}
        register_notice(declaration=declaration, parcels=[parcel], by=staff, **notice)
        make_damage(parcel, 80, risk="other_climate")

    assert settled(declaration).net == Decimal("4000.00")  # only the first counts: (40 − 30) % of 40,000


def test_an_edit_made_after_its_chunk_is_swept_up_before_the_run_ends(settings):
    settings.PARCELS_PER_CHUNK = 1
    early, _late = hailed_declaration(), hailed_declaration()
    run = start_season_run(plan=None, by=None)
    advance(run.pk, pending_chunks(run.job)[0], worker="first")
    revise_damage(early, 50)

    assert finish_jobs().result == {"settled": 2, "unchanged": 0, "failed": 0, "total": "13500.00"}


def test_a_write_that_bypassed_the_services_is_found_by_a_run_of_everything():
    hailed_declaration()
    run_season()
    Damage.objects.update(pct=50)

    start_season_run(plan=None, by=None, everything=True)

    assert finish_jobs().result["total"] == "9000.00"
