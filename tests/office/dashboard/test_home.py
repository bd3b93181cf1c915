from datetime import date

import pytest

from claims.models import Claim, RunFailure
from claims.settlements.season import start_season_run
from office.roles import AUDITOR, MANAGER, STAFF, TARIFF_EDITOR
from tests.support.issuing import draft
from tests.support.payments import approved
from tests.support.records import (
    finish_jobs,
    hailed_declaration,
    make_declaration,
    revise_damage,
    settled,
    user_with,
)


def pending(client):
    return {str(task.label): task for task in client.get("/admin/").context["pending"]}


@pytest.fixture
def busy(office):
    manager = user_with(MANAGER)
    draft()
    make_declaration(state="issued")
    Claim.objects.create(
        declaration=make_declaration(),
        risk="hail",
        occurred_on=date(2025, 6, 1),
        state="notified",
        inspection_due_on=date(2025, 6, 9),
    )
    settled(hailed_declaration())
    revise_damage(settled(hailed_declaration()).declaration, 40)
    corrected = approved(manager)
    revise_damage(corrected, 30)
    settled(corrected)


@pytest.mark.parametrize("role", [STAFF, MANAGER, TARIFF_EDITOR, AUDITOR], ids=lambda role: role.name)
def test_each_count_links_to_just_that_many_records(busy, signed_in, role):
    client = signed_in(role)
    tasks = pending(client)
    assert tasks
    for task in tasks.values():
        context = client.get(task.url).context
        assert task.count == (
            context["cl"].result_count if "cl" in context else context["page"].paginator.count
        )


def test_each_role_is_shown_its_own_work(busy, signed_in):
    staff, manager = pending(signed_in(STAFF)), pending(signed_in(MANAGER))
    assert staff["Declaraciones en borrador"].count == staff["Siniestros sin perito"].count == 1
    assert "Liquidaciones por aprobar" not in staff
    assert "Declaraciones en borrador" not in manager
    counts = [manager[f"Liquidaciones por {what}"].count for what in ("aprobar", "recalcular", "pagar")]
    assert counts == [2, 1, 1]


def test_a_policy_that_failed_is_listed_until_it_settles(signed_in):
    client, policy = signed_in(STAFF), hailed_declaration(module="no-such")
    start_season_run(plan=None, by=client.user)
    finish_jobs()
    page = client.get(pending(client)["Pólizas que no se pudieron liquidar"].url)
    assert list(page.context["page"]) == [RunFailure.objects.get(declaration=policy)]
    policy.module = "P"
    policy.save()
    settled(policy)
    assert "Pólizas que no se pudieron liquidar" not in pending(client)


def test_only_an_empty_office_is_told_how_to_begin(signed_in):
    client = signed_in(STAFF)
    assert "/admin/policies/declaration/upload/" in client.get("/admin/").text
    make_declaration()
    assert "Para empezar" not in client.get("/admin/").text


def test_detail_lists_are_on_the_apps_page_and_not_in_the_sidebar(signed_in):
    client = signed_in(STAFF)
    assert "/admin/claims/damage/" not in client.get("/admin/").text
    assert "/admin/claims/damage/" in client.get("/admin/claims/").text
