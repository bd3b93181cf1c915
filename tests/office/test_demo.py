from datetime import UTC, date, datetime, timedelta
from io import StringIO

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db.models import Avg
from django.utils import timezone

from claims.fieldwork.documents import acta_context
from claims.models import (
    Claim,
    Damage,
    Dispute,
    Doubt,
    Event,
    Inspection,
    InstallationDamage,
    Settlement,
    Transfer,
)
from claims.notices.cover import cover_of_notice
from claims.notices.visits import OPEN, overdue
from claims.payments.accounts import awaiting_confirmation
from claims.payments.balances import balances
from claims.settlements.approval import bars, holds
from claims.settlements.backlog import near_minimum
from common.problems import Refused
from office.demo import season
from office.demo.cast import LOGINS
from office.demo.past import past_seasons
from office.demo.season import load_demo
from office.roles import ROLES
from policies.models import Declaration, Holder
from policies.services.objections import objections_of
from tariffs.models import Plan, PlanVersion
from tariffs.services.drafts import changes_in, start_draft
from tariffs.services.publication import why_not_publisher
from tests.support.records import make_declaration

pytestmark = [pytest.mark.usefixtures("office"), pytest.mark.once]


@pytest.mark.parametrize(
    ("today", "with_every_plan"),
    [(date(2027, 1, 12), False), (date(2027, 6, 18), False), (date(2026, 12, 20), True)],
    ids=str,
)
def test_the_demo_has_a_history_and_open_work_on_any_day(today, with_every_plan, monkeypatch):
    now = datetime(today.year, today.month, today.day, 7, tzinfo=UTC)
    monkeypatch.setattr(timezone, "now", lambda: now)
    shipped = list(Plan.objects.all())
    if not with_every_plan:
        # The past seasons are the same on any day. The first five stories are those of the first district.
        monkeypatch.setattr(season, "past_seasons", lambda *cast: list(past_seasons(*cast))[:5])
        shipped = [Plan.objects.get(code="fruit-2024")]

    passwords = run_demo()

    assert timezone.now() == now
    assert not Event.objects.filter(at__gt=now).exists()
    assert_seasons_are_closed(shipped)
    assert_the_story_is_told()
    assert_staff_have_work()
    assert_the_adjuster_has_work(today)
    assert_the_manager_has_work()
    assert_editors_have_work()
    assert_another_run_only_changes_passwords(passwords)


def test_the_demo_has_a_login_for_every_role():
    assert set(LOGINS.values()) == set(ROLES)


@pytest.mark.parametrize(
    "work",
    [
        make_declaration,
        lambda: User.objects.create_user("ana"),
        lambda: start_draft(plan=Plan.objects.first()),
    ],
    ids=["policy", "user", "tariff"],
)
def test_the_demo_keeps_out_of_a_real_office(work):
    work()

    with pytest.raises(Refused, match="ya hay datos"):
        load_demo()

    assert not User.objects.filter(username__in=LOGINS).exists()


def run_demo():
    call_command("demo", stdout=(output := StringIO()))
    _heading, *lines = output.getvalue().strip().splitlines()
    return {username: password for username, password, _work in (line.split(maxsplit=2) for line in lines)}


def user(username):
    return User.objects.get(username=username)


def assert_seasons_are_closed(plans):
    for plan in plans:
        live = Settlement.objects.filter(declaration__plan=plan, is_live=True)
        assert {settlement.state for settlement in live} == {"paid"}
        assert {settlement.approved_at.year for settlement in live} == {plan.harvest_year}
        assert live.filter(net__gt=0, declaration__receipts__state="paid").exists()
        acta = Inspection.objects.filter(claim__declaration__plan=plan).first()
        assert acta_context(acta, signature="", photo_source=str)["days"]


def assert_the_story_is_told():
    assert sorted(dispute.closed_on is None for dispute in Dispute.objects.all()) == [False, True]
    corrections = Settlement.objects.filter(corrects__isnull=False, is_live=True, amount_due__gt=0)
    assert sorted(corrections.values_list("state", flat=True)) == ["draft", "paid"]
    (account,) = awaiting_confirmation()
    assert Transfer.objects.get(state="returned").declaration.holder == account.payee
    assert Settlement.objects.filter(near_minimum(), state="draft", net=0).exists()
    assert InstallationDamage.objects.exists()
    assert Damage.objects.filter(pct=None).exists()
    storm = Dispute.objects.get(closed_on=None).claim.occurred_on
    means = Damage.objects.filter(claim__occurred_on=storm).values_list("claim__adjuster__username")
    harshest, *others = means.annotate(mean=Avg("pct")).order_by("mean")
    assert (harshest[0], len(others)) == ("perito3", 2)
    assert not Event.objects.filter(by=None).exists()
    assert not Claim.history.filter(history_user=None).exists()
    assert Holder.objects.filter(language="ca").exists()
    for holder in Holder.objects.all():
        holder.full_clean()


def assert_staff_have_work():
    drafts = Declaration.objects.filter(state="draft")
    assert any("kg" in objection.message for draft in drafts for objection in objections_of(draft))
    assert Declaration.objects.filter(state="issued", receipts__state="due").exists()
    assert Claim.objects.filter(state="notified", adjuster=None).exists()


def assert_the_adjuster_has_work(today):
    visits = user("perito").claims.filter(state__in=OPEN)
    assert {claim.declaration.plan.line for claim in visits} == {300, 321}
    assert today - visits.get(overdue()).inspection_due_on < timedelta(days=7)
    for claim in visits:
        notice = {name: getattr(claim, name) for name in ("risk", "occurred_on", "notified_on")}
        assert all(cover.covered for cover in cover_of_notice(claim.declaration, **notice).values())


def assert_the_manager_has_work():
    assert sorted(Doubt.objects.current().values_list("code", flat=True)) == [
        "claim_reopened",
        "differs_from_acta",
    ]
    drafts = [draft for draft in Settlement.objects.filter(state="draft", net__gt=0) if not holds(draft)]
    assert {bool(bars(draft, user("direccion"))) for draft in drafts} == {True, False}
    assert any(balance.goes_in_a_batch and balance.amount > 0 for balance in balances())


def assert_editors_have_work():
    draft = PlanVersion.objects.get(state="draft")
    assert changes_in(draft)
    assert why_not_publisher(draft, user("tarifas"))
    assert not why_not_publisher(draft, user("tarifas2"))
    assert draft.based_on.published_by == user("tarifas2")


def assert_another_run_only_changes_passwords(first):
    events = Event.objects.count()
    second = run_demo()
    assert Event.objects.count() == events
    assert set(LOGINS) < set(second)
    assert not set(first.values()) & set(second.values())
    assert all(user(username).check_password(password) for username, password in second.items())
