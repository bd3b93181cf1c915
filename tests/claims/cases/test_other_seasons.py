"""A policy's case reads its holder's policies of other harvests. No loss is owed by two of them."""

from datetime import date
from decimal import Decimal
from threading import Event

import pytest
from django.db import connection, transaction
from django.db.models import Sum
from django.test.utils import CaptureQueriesContext

from claims.cases.stored import case_of, cases_of
from claims.models import Claim, InstallationDamage, Settlement, Transfer
from claims.payments.balances import balances
from claims.payments.transfers import record_recovery
from claims.settlements.approval import approve
from claims.settlements.backlog import to_recalculate
from claims.settlements.season import start_season_run
from common.problems import Refused
from office.roles import MANAGER, STAFF
from policies.importing import import_declarations
from policies.models import Amendment, Declaration, Installation
from policies.services.charges import move_declaration
from policies.services.edits import remove_record
from policies.services.locks import locked_declaration
from policies.services.renewals import renew_declaration
from tariffs.models import Plan
from tariffs.services.new_year import roll_forward
from tariffs.services.versions import freeze
from tests.support.api import api_as
from tests.support.payments import give_insurer_an_account, pay
from tests.support.races import at_once
from tests.support.records import (
    finish_jobs,
    make_damage,
    make_declaration,
    make_parcel,
    settled,
    user_with,
)

KILLED, RENEWED = date(2026, 1, 15), date(2026, 1, 5)
RECINTO, WHOLE, ELSEWHERE = "25:900:0:0:1:1:1", "25:900:0:0:1:1", "25:900:0:0:7:7:1"
# Half of the trees, less the deductible of 20, of 40,000 kg at 0.50 €.
OWED = Decimal(6000)


def roll(code, new_code):
    plan = Plan.objects.get(code=code)
    draft = roll_forward(plan=plan, code=new_code, name=new_code, harvest_year=plan.harvest_year + 1, by=None)
    freeze(draft, by=user_with(MANAGER))


def kill_trees(policy, on=KILLED, risk="flood"):
    make_damage(policy.parcels.get(number=1), 50, risk, on, guarantee="plantation")


@pytest.fixture
def old(office):
    roll("fruit-2024", "fruit-2025")
    make_parcel(policy := make_declaration())
    kill_trees(policy)
    return policy


def following(old, parcel=None, **fields):
    policy = make_declaration("fruit-2025", **{"holder": old.holder, "cover_from": RENEWED} | fields)
    make_parcel(policy, **parcel or {})
    return policy


def loaded(old, day="05/01/2026", sigpac=RECINTO):
    content = (
        "poliza;plan;nif;asegurado;modulo;franquicia_pedrisco;helada;fecha_efecto;parcela;sigpac;comarca;"
        "cultivo;superficie_ha;produccion_kg;precio_kg\n"
        f"N-1;fruit-2025;{old.holder.nif};{old.holder.name};P;damage-10;covered;{day};1;{sigpac};9;"
        "peach;2;40000;0,50\n"
    )
    import_declarations(content.encode(), by=None)
    return Declaration.objects.get(number="N-1")


def entering_force(old):
    policy = following(old, state=Declaration.State.ISSUED)
    move_declaration(policy, "enter_force", by=user_with(STAFF))
    return policy


def fact(policy, name="next_policy_from"):
    return case_of(policy)["parcels"][0].get(name)


def awaits_recalculation(policy):
    return policy.settlements.filter(to_recalculate()).exists()


def run_season():
    start_season_run(plan=None, by=None)
    finish_jobs()


@pytest.mark.parametrize("arrive", [loaded, entering_force])
@pytest.mark.parametrize("old_was", ["unsettled", "settled", "approved"])
def test_trees_killed_in_january_are_owed_once(old, arrive, old_was):
    manager = user_with(MANAGER)
    if old_was != "unsettled":
        assert settled(old).net == OWED
    if old_was == "approved":
        approve(settlement=settled(old), by=manager)

    kill_trees(new := arrive(old))
    assert awaits_recalculation(old) == (old_was != "unsettled")
    run_season()

    live = Settlement.objects.filter(is_live=True)
    assert dict(live.values_list("declaration", "net")) == {old.pk: 0, new.pk: OWED}
    for draft in live.exclude(amount_due=0).order_by("amount_due"):
        approve(settlement=draft, by=manager)
    assert Settlement.objects.filter(number__isnull=False).aggregate(due=Sum("amount_due"))["due"] == OWED


def test_trees_that_the_old_policy_paid_are_not_paid_again_until_that_money_is_back(old, settings, tmp_path):
    settings.MEDIA_ROOT, manager = tmp_path, user_with(MANAGER)
    give_insurer_an_account()
    approve(settlement=settled(old), by=manager)
    pay(manager)
    kill_trees(new := loaded(old))

    for step in (
        lambda: approve(settlement=settled(old), by=manager),
        lambda: record_recovery(declaration=old, seal=balances([old.pk])[0].seal, by=manager),
    ):
        with pytest.raises(Refused, match="quizá repetido"):
            approve(settlement=settled(new), by=manager)
        step()
    approve(settlement=settled(new), by=manager)
    pay(manager)

    assert list(Transfer.objects.order_by("pk").values_list("amount", flat=True)) == [OWED, -OWED, OWED]


@pytest.mark.parametrize(
    "undo",
    [
        lambda new: move_declaration(new, "annul", by=user_with(STAFF)),
        lambda new: loaded(new, day="16/01/2026"),
        lambda new: loaded(new, sigpac=ELSEWHERE),
        lambda new: api_as(STAFF).patch(f"parcels/{new.parcels.get().pk}/", {"sigpac": ELSEWHERE}),
        lambda new: api_as(STAFF).patch(f"declarations/{new.pk}/", {"holder": make_declaration().holder_id}),
        lambda new: remove_record(new.parcels.get(), by=user_with(STAFF)),
        lambda new: new.delete(),
    ],
    ids=["void", "later", "moved by file", "moved by API", "other holder", "parcel removed", "deleted"],
)
def test_the_old_policy_owes_the_trees_again_when_the_new_one_no_longer_covers_them(old, undo):
    new = loaded(old)
    assert settled(old).net == 0
    undo(new)
    assert awaits_recalculation(old)
    assert settled(old).net == OWED


def test_a_renewal_leaves_alone_a_policy_that_lost_only_its_crop(old):
    make_damage(make_parcel(hailed := make_declaration()))
    settled(hailed)
    loaded(hailed)
    assert (awaits_recalculation(hailed), fact(hailed)) == (False, None)


def test_which_parcel_of_the_next_season_is_the_same(old):
    other_land = {"number": 2, "area_ha": 3}
    for before, after, fields, is_same in [
        (RECINTO, {"sigpac": RECINTO, **other_land}, {}, True),
        (RECINTO, {"sigpac": RECINTO, "crop": "nectarine"}, {}, True),
        (RECINTO, {"sigpac": WHOLE, **other_land}, {}, True),
        (WHOLE, {"sigpac": RECINTO, **other_land}, {}, True),
        (WHOLE, {"sigpac": RECINTO, "crop": "pear"}, {}, False),
        (RECINTO, {"sigpac": f"{WHOLE}:2"}, {}, False),
        (RECINTO, {"sigpac": f"{WHOLE}:2", "area_ha": 3}, {"renews": old}, True),
        (RECINTO, {"sigpac": ELSEWHERE}, {"renews": old}, True),
        (RECINTO, {"sigpac": ELSEWHERE, "area_ha": 3}, {"renews": old}, False),
        ("", {"sigpac": "", "number": 2}, {}, True),
        ("", {"sigpac": RECINTO, "area_ha": 3}, {}, True),
        ("", {"sigpac": "", **other_land}, {}, False),
        ("", {"sigpac": "", "comarca": 8}, {}, False),
        (RECINTO, {}, {"holder": make_declaration().holder}, False),
        (RECINTO, {}, {"state": Declaration.State.ISSUED}, False),
        (RECINTO, {}, {"cover_from": date(2026, 1, 16)}, False),
    ]:
        old.parcels.update(sigpac=before)
        new = following(old, after, **fields)
        assert fact(old) == ("2026-01-05" if is_same else None), (before, after, fields)
        Declaration.objects.filter(pk=new.pk).update(state=Declaration.State.VOID, renews=None)


def test_renewing_the_pears_of_a_shared_recinto_does_not_end_the_cover_of_its_peaches(old):
    make_parcel(make_declaration(holder=old.holder), crop="pear")
    following(old, {"crop": "pear"})
    assert settled(old).net == OWED


def test_a_parcel_added_to_the_next_policy_counts_from_its_amendment(old):
    new = following(old)
    line = {"parcel": 1, "field": "insured_kg", "before": 0, "after": 1, "price": 1, "new": {"crop": "peach"}}
    amendment = Amendment.objects.create(
        declaration=new,
        received_on=RENEWED,
        changes=[line],
        steps=[],
        amount=0,
        version=new.plan.current_version(),
        requested_by=user_with(STAFF),
        state=Amendment.State.APPLIED,
        effective_on=date(2026, 1, 12),
    )
    assert fact(old) == "2026-01-12"
    amendment.state = Amendment.State.UNPAID
    amendment.save()
    assert fact(old) is None


def test_an_installation_is_not_owed_by_both(old):
    parcel = make_parcel(policy := make_declaration())
    net = Installation.objects.create(parcel=parcel, kind="hail_net", capital=10000, age_years=1)
    claim = Claim.objects.create(declaration=policy, risk="wind", occurred_on=KILLED)
    costs = {"replacement_value": 10000, "other_cost": 2000, "structural": True, "rebuilt": True}
    InstallationDamage.objects.create(claim=claim, installation=net, **costs)
    assert settled(policy).net == 2000
    following(policy)
    assert awaits_recalculation(policy)
    assert settled(policy).net == 0


def test_more_policies_take_no_more_queries(old):
    def queries():
        ids = list(Declaration.objects.values_list("pk", flat=True))
        cases_of(ids)
        with CaptureQueriesContext(connection) as captured:
            cases_of(ids)
        return len(captured)

    following(old)
    few = queries()
    for _ in range(3):
        make_parcel(another := make_declaration())
        kill_trees(another)
        following(another)
    assert queries() == few


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_a_writer_does_not_wait_for_the_old_policy_and_still_marks_it(old):
    new, clerk = following(old, state=Declaration.State.ISSUED), user_with(STAFF)
    settled(old)
    holds_old, holds_new = Event(), Event()

    def settle_both():
        with transaction.atomic():
            locked_declaration(old.pk)
            holds_old.set()
            assert holds_new.wait(30)
            locked_declaration(new.pk)

    def enter_force():
        assert holds_old.wait(30)
        with transaction.atomic():
            policy = locked_declaration(new.pk)
            holds_new.set()
            move_declaration(policy, "enter_force", by=clerk)

    at_once(settle_both, enter_force)
    assert awaits_recalculation(old)


def almonds(plan, year, module="2", **fields):
    options = {"guaranteed_pct": "70"} if module != "P" else {}
    policy = make_declaration(plan, module=module, options=options, cover_from=date(year, 11, 1), **fields)
    make_parcel(policy, crop="almond")
    return policy


@pytest.fixture
def dried(office):
    roll("nuts-2021", "nuts-2022")
    policy = almonds("nuts-2022", 2022)
    kill_trees(policy, date(2023, 8, 1), "drought")
    return policy


def test_drought_on_the_trees_follows_the_stored_policy_before_what_staff_typed(dried):
    assert (fact(dried, "previous_module"), settled(dried).net) == (None, 0)
    dried.parcels.update(previous_module="1")
    # Producing almond has a capital of 300 %.
    assert settled(dried).net == 3 * OWED
    almonds("nuts-2021", 2021, "P", holder=dried.holder)
    assert awaits_recalculation(dried)
    assert (fact(dried, "previous_module"), settled(dried).net) == ("P", 0)


def test_a_renewal_notes_the_module_which_only_a_drought_reads_and_a_void_policy_does_not_give(dried):
    clerk, before = user_with(STAFF), almonds("nuts-2021", 2021)
    renewal = renew_declaration(declaration=before, by=clerk)
    assert renewal.parcels.get().previous_module == "2"
    kill_trees(renewal, date(2023, 7, 1))
    assert fact(renewal, "previous_module") is None
    kill_trees(renewal, date(2023, 8, 1), "drought")
    assert fact(renewal, "previous_module") == "2"
    move_declaration(before, "annul", by=clerk)
    assert fact(renewal, "previous_module") is None
