import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator

from claims.api.routes import router
from claims.fieldwork.disputes import close_dispute, open_dispute
from claims.models import Dispute, Photo, Transfer
from claims.payments.accounts import confirm_account
from claims.settlements.approval import approve
from claims.settlements.season import start_season_run
from office.roles import ADJUSTER, AUDITOR, MANAGER, ROLES, STAFF, TARIFF_EDITOR
from tests.support import ways_out
from tests.support.api import api_as, faults
from tests.support.api_actas import acta_for, send_acta
from tests.support.field import assigned_claim, file_acta, picture
from tests.support.kept_actas import kept_acta
from tests.support.payments import OTHER_IBAN, approved, change_iban, give_insurer_an_account, pay
from tests.support.records import (
    finish_jobs,
    make_damage,
    make_declaration,
    make_holder,
    make_parcel,
    settled,
)

pytestmark = pytest.mark.once

READERS = {STAFF, MANAGER, AUDITOR}
CLAIM_MOVES = ("withdraw", "reopen", "open-dispute", "dispute-step", "close-dispute")
OF_A_CLAIM = (
    *("claims/{claim}/", "inspections/{acta}/", "inspections/{acta}/signature/"),
    "inspections/{acta}/photos/{photo}/",
)
ALLOWED = {
    **{("get", path): READERS for path in OF_A_CLAIM},
    **{
        ("get", path): READERS
        for path in (
            *("claims/{claim}/timeline/", "disputes/", "disputes/{dispute}/", "settlements/"),
            *("settlements/{settlement}/", "payment-batches/", "payment-batches/payable/"),
            *("transfers/", "transfers/{transfer}/", "season-runs/"),
            *("season-runs/{run}/", "season-runs/{run}/failures/"),
        )
    },
    ("get", "payment-batches/{batch}/file/"): {MANAGER, AUDITOR},
    ("get", "claims/"): READERS | {ADJUSTER},
    ("get", "inspections/"): READERS | {ADJUSTER},
    ("get", "adjusters/"): {STAFF, MANAGER},
    ("get", "claims/{claim}/visits/final/"): set(),
    ("post", "claims/"): {STAFF},
    ("patch", "claims/{claim}/"): {STAFF},
    **{("post", f"claims/{{claim}}/{move}/"): {STAFF} for move in CLAIM_MOVES},
    ("post", "claims/{claim}/assign/"): {STAFF, MANAGER},
    ("post", "claims/{claim}/announce-visit/"): {STAFF, MANAGER},
    ("post", "inspections/"): {ADJUSTER},
    ("post", "settlements/{settlement}/approve/"): {MANAGER},
    ("post", "settlements/{settlement}/recalculate/"): {STAFF, MANAGER},
    ("post", "payment-batches/"): {MANAGER},
    ("post", "transfers/{transfer}/return/"): {MANAGER},
    ("post", "season-runs/"): {STAFF, MANAGER},
    ("post", "season-runs/{run}/resume/"): {STAFF, MANAGER},
    ("post", "simulations/"): READERS | {ADJUSTER, TARIFF_EDITOR},
}


def paid_claim(adjuster, manager):
    """One of every record, by their ids."""
    give_insurer_an_account()
    claim = assigned_claim(adjuster.user, make_parcel(make_declaration()))
    acta = file_acta(claim, arguments={"photos": [("1", picture())]})
    open_dispute(claim=claim, by=adjuster.user, reasons="Poco daño")
    close_dispute(claim=claim, by=adjuster.user, decision="Se mantiene")
    settlement = approve(settlement=settled(claim.declaration), by=manager.user)
    batch, run = pay(manager.user), start_season_run(plan=None, by=manager.user)
    finish_jobs()
    records = {"claim": claim, "acta": acta, "settlement": settlement, "batch": batch, "run": run}
    records |= {model._meta.model_name: model.objects.latest("pk") for model in (Dispute, Photo, Transfer)}
    return {name: record.pk for name, record in records.items()}


@pytest.mark.parametrize("role", ROLES, ids=lambda role: role.name)
def test_each_role_reaches_only_its_own_operations_on_other_peoples_records(adjuster, manager, role):
    ids, api = paid_claim(adjuster, manager), api_as(role)
    for (method, path), roles in ALLOWED.items():
        status = api.send(method, path.format(**ids)).status_code
        assert status < 500
        assert (status not in (403, 404)) == (role in roles), (method, path, status)


def test_an_adjuster_finds_no_trace_of_anothers_claim(adjuster, manager):
    stranger = api_as(ADJUSTER)
    theirs, own = paid_claim(adjuster, manager), paid_claim(stranger, manager)
    for path in (*OF_A_CLAIM, "inspections/{acta}/pdf/", "claims/{claim}/visits/final/"):
        assert [stranger.get(path.format(**ids)).status_code for ids in (own, theirs)] == [200, 404], path
    assert stranger.get(f"inspections/{own['acta']}/photos/{theirs['photo']}/").status_code == 404
    for path in ("settlements/{settlement}/pdf/", "claims/{claim}/timeline/"):
        assert stranger.get(path.format(**own)).status_code == 403
    for path, name in (("claims/", "claim"), ("inspections/", "acta")):
        assert [row["id"] for row in stranger.get(path).json()["results"]] == [own[name]]
    for path in (f"claims/?adjuster={adjuster.user}", f"inspections/?claim={theirs['claim']}"):
        assert stranger.get(path).json()["count"] == 0
    assert faults(send_acta(stranger, acta_for(adjuster, theirs["claim"]))) == (422, {"claim"})


def test_no_list_takes_more_queries_for_more_rows(adjuster, manager):
    def queries(path):
        manager.get(path)
        with CaptureQueriesContext(connection) as captured:
            assert manager.get(path).json()["results"]
        return len(captured)

    paths = [f"{prefix}/" for prefix, viewset, _name in router.registry if hasattr(viewset, "list")]
    counts = []
    for rows in (1, 2):
        for _ in range(rows):
            paid_claim(api_as(ADJUSTER), manager)
        for _ in range(rows):
            approved(manager.user)
            kept_acta(adjuster.user)
            ways_out.one_of_each(None, None)
            change_iban(holder := make_holder(), OTHER_IBAN, adjuster.user)
            confirm_account(payee=holder, iban=OTHER_IBAN, by=manager.user)
            make_damage(in_cents := make_parcel(make_declaration(), price=50))
            settled(in_cents.declaration)
        counts.append({path: queries(path) for path in (*paths, "payment-batches/payable/")})
    assert counts[0] == counts[1]


def test_every_operation_is_described_with_no_warning(office):
    GENERATOR_STATS.reset()
    paths = SchemaGenerator().get_schema(public=True)["paths"]
    assert not GENERATOR_STATS
    for prefix, _viewset, _name in router.registry:
        operations = [
            each for path in paths if path.startswith(f"/api/v1/{prefix}/") for each in paths[path].values()
        ]
        assert operations
        assert all(operation.get("description") for operation in operations), prefix
