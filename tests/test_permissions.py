"""Who may do what with a claim. Each action is tried by everyone, with a request that would succeed."""

import json
from datetime import timedelta
from uuid import uuid4

import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.db import connection, transaction
from django.urls import reverse
from django.utils import timezone

from claims.fieldwork.visit import Kind, Visit
from claims.models import Claim
from claims.payments.balances import balances
from claims.settlements.approval import approve
from claims.settlements.archives import start_archive
from tests.support.payments import OTHER_IBAN, change_iban, correct, shown
from tests.support.records import client_for, finish_jobs, settled
from tests.support.workflow_world import make_world

pytestmark = pytest.mark.once

STAFF, MANAGER, ITS_ADJUSTER = {"staff"}, {"manager"}, {"adjuster"}
OFFICE = {"staff", "manager", "auditor"}


def url(name, *records):
    return reverse(f"admin:claims_{name}", args=[getattr(record, "pk", record) for record in records])


def selection(action, record, **data):
    return {"action": action, "_selected_action": record.pk} | data


def archive(world):
    start_archive(ids=[world.draft.pk], by=world.approver)
    return reverse("admin:common_job_output", args=[finish_jobs().pk])


def recovery(world):
    declaration = world.transfer.declaration
    correct(declaration, 20, world.approver)
    (balance,) = (balance for balance in balances() if balance.declaration == declaration)
    return url("paymentbatch_recover", declaration), {"seal": balance.seal}


def changed_account(world):
    holder = world.draft.declaration.holder
    change_iban(holder, OTHER_IBAN, world.clients["staff"].user)
    return url("accountconfirmation_holder", holder), {"iban": OTHER_IBAN}


def day(days_ahead=0):
    return f"{timezone.localdate() + timedelta(days_ahead):%d/%m/%Y}"


NOTICE = {"risk": "hail", "occurred_on": "05/07/2025", "notified_on": "06/07/2025", "all_parcels": "on"}

READS = {
    "the list of claims": (OFFICE, lambda w: url("claim_changelist")),
    "a claim and its timeline": (OFFICE, lambda w: url("claim_summary", w.appraised)),
    "a claim's history": (OFFICE, lambda w: url("claim_history", w.appraised)),
    "the search for a policy to notify": (STAFF, lambda w: url("claim_notice")),
    "a policy": (OFFICE, lambda w: w.policy.get_absolute_url()),
    "a holder": (OFFICE, lambda w: w.policy.holder.get_absolute_url()),
    "an acta": (OFFICE | ITS_ADJUSTER, lambda w: url("inspection_summary", w.inspection)),
    "an acta's PDF": (OFFICE | ITS_ADJUSTER, lambda w: url("inspection_pdf", w.inspection)),
    "a signature": (OFFICE | ITS_ADJUSTER, lambda w: url("inspection_signature", w.inspection)),
    "a photo": (OFFICE | ITS_ADJUSTER, lambda w: url("inspection_photo", w.inspection, w.photo)),
    "a visit in the field": (ITS_ADJUSTER, lambda w: reverse("field:visit", args=[w.assigned.pk, "final"])),
    "an acta's PDF, in the field": (
        OFFICE | ITS_ADJUSTER,
        lambda w: reverse("field:acta", args=[w.inspection.pk]),
    ),
    "a photo, in the field": (OFFICE | ITS_ADJUSTER, lambda w: reverse("field:photo", args=[w.photo.pk])),
    "a stored file, by its path": (set(), lambda w: w.photo.image.url),
    "the list of disputes": (OFFICE, lambda w: url("dispute_changelist")),
    "a dispute": (OFFICE, lambda w: url("dispute_summary", w.dispute)),
    "a settlement": (OFFICE, lambda w: url("settlement_summary", w.draft)),
    "a settlement's PDF": (OFFICE, lambda w: url("settlement_pdf", w.draft)),
    "a ZIP of settlements": (OFFICE, archive),
    "a policy in the simulator": (
        OFFICE,
        lambda w: f"{url('settlement_simulator')}?policy={w.draft.declaration.number}",
    ),
    "pending payments": (OFFICE, lambda w: url("paymentbatch_prepare")),
    "a SEPA file": (MANAGER | {"auditor"}, lambda w: url("paymentbatch_file", w.batch)),
    "a transfer": (OFFICE, lambda w: url("transfer_summary", w.transfer)),
}

# Managers may share out the adjusters' work, as staff do.
WRITES = {
    "register a notice": (STAFF, lambda w: (f"{url('claim_notice')}?declaration={w.policy.pk}", NOTICE)),
    "assign an adjuster": (
        STAFF | MANAGER,
        lambda w: (url("claim_assign", w.notified), {"adjuster": w.adjuster.pk}),
    ),
    "assign a selection": (
        STAFF | MANAGER,
        lambda w: (url("claim_changelist"), selection("assign_selected", w.notified, adjuster=w.adjuster.pk)),
    ),
    "assign by comarca": (
        STAFF | MANAGER,
        lambda w: (url("claim_by_comarca"), {"adjuster": w.adjuster.pk, "comarcas": "25:9"}),
    ),
    "announce a visit": (
        STAFF | MANAGER,
        lambda w: (url("claim_visit", w.assigned), {"visit_at": f"{day(5)} 09:30"}),
    ),
    "withdraw a claim": (STAFF, lambda w: (url("claim_withdraw", w.assigned), {"reason": "Duplicado"})),
    "reopen a claim": (STAFF, lambda w: (url("claim_reopen", w.appraised), {"reason": "Revisión"})),
    "delete a claim with a timeline": (
        set(),
        lambda w: (url("claim_delete", w.dispute.claim), {"post": "yes"}),
    ),
    "change a signed acta": (set(), lambda w: (url("inspection_change", w.inspection), {"reasons": "Otros"})),
    "delete a signed acta": (set(), lambda w: (url("inspection_delete", w.inspection), {"post": "yes"})),
    "open a dispute": (STAFF, lambda w: (url("dispute_open", w.appraised), {"reasons": "Se opone"})),
    "record a dispute's step": (
        STAFF,
        lambda w: (url("dispute_step", w.dispute, "requested_on"), {"on": day()}),
    ),
    "close a dispute": (STAFF, lambda w: (url("dispute_close", w.dispute), {"decision": "Se mantiene"})),
    "approve": (MANAGER, lambda w: (url("settlement_approve", w.draft), {})),
    "approve in bulk": (MANAGER, lambda w: (url("settlement_bulk_approve"), {"ids": w.draft.pk})),
    "raise an approval limit": (
        set(),
        lambda w: (url("approvallimit_add"), {"user": w.approver.pk, "amount": "900000"}),
    ),
    "ask for a ZIP": (
        OFFICE,
        lambda w: (url("settlement_changelist"), selection("download_selected", w.draft)),
    ),
    "make a payment batch": (
        MANAGER,
        lambda w: (
            url("paymentbatch_prepare"),
            {"execution_on": day(7), "shown": " ".join(f"{pk}:{seal}" for pk, seal in shown().items())},
        ),
    ),
    "return a transfer": (
        MANAGER,
        lambda w: (url("transfer_return", w.transfer), {"reason": "Cuenta cancelada"}),
    ),
    "confirm a changed account": (MANAGER, changed_account),
    "record a recovery": (MANAGER, recovery),
}


@pytest.fixture(scope="module")
def copy_of_world(made_once):
    return made_once(lambda: make_world(client_for))


@pytest.fixture
def world(copy_of_world, office):
    return copy_of_world()


def stored():
    """In plain SQL, because building these queries took most of each test's time."""
    models = [
        model for app in ("claims", "policies", "common") for model in apps.get_app_config(app).get_models()
    ]
    with connection.cursor() as cursor:
        return [
            cursor.execute(f'SELECT * FROM "{meta.db_table}" ORDER BY "{meta.pk.column}"').fetchall()
            for meta in (model._meta for model in models)
        ]


def who_changes_anything(world, request):
    before, found = stored(), set()
    for name, client in world.clients.items():
        with transaction.atomic():
            request(client)
            if stored() != before:
                found.add(name)
            transaction.set_rollback(True)
    return found


@pytest.mark.parametrize("action", READS)
def test_who_may_read(world, action):
    allowed, locate = READS[action]
    address = locate(world)
    answers = {name: client.get(address) for name, client in world.clients.items()}
    assert {name for name, answer in answers.items() if answer.status_code == 200} == allowed
    for name in answers.keys() - allowed:
        assert answers[name].status_code in (403, 404) or "login" in answers[name].url, name


@pytest.mark.parametrize("action", WRITES)
def test_who_may_act(world, action):
    allowed, prepare = WRITES[action]
    address, data = prepare(world)
    assert who_changes_anything(world, lambda client: client.post(address, data)) == allowed
    assert not who_changes_anything(world, lambda client: client.get(address, data))


def send_acta(client, route, claim, kind):
    parcel = (
        {"crop_state": "acceptable"}
        if kind == "immediate"
        else {"production.method": "pct", "production.pct": "30"}
    )
    data = {"kind": kind, "inspected_on": day(), "outcome": "refused", "parcels": {"1": parcel}}
    acta = json.dumps({"seen": Visit(claim, Kind(kind)).seen, "data": data})
    sent = {"submission": uuid4(), "acta": ContentFile(acta.encode(), "acta.json")}
    return client.post(reverse(route, args=[claim.pk]), sent)


@pytest.mark.parametrize("kind", ["immediate", "final", "contradictory"])
def test_only_a_claims_adjuster_rehearses_or_files_its_acta(world, kind):
    claim = world.dispute.claim if kind == "contradictory" else world.assigned
    claim.parcels.set(claim.declaration.parcels.all())
    answers = {name: send_acta(client, "field:check", claim, kind) for name, client in world.clients.items()}
    assert {
        name for name, answer in answers.items() if answer.status_code not in (401, 403, 404)
    } == ITS_ADJUSTER
    assert (
        who_changes_anything(world, lambda client: send_acta(client, "field:send", claim, kind))
        == ITS_ADJUSTER
    )


def test_an_adjusters_lists_hold_only_their_own(world):
    lists = {
        url("inspection_changelist"): url("inspection_summary", world.inspection),
        reverse("field:visits"): reverse("field:visit", args=[world.assigned.pk, "final"]),
    }
    for listing, link in lists.items():
        assert link in world.clients["adjuster"].get(listing).text
        assert link not in world.clients["other adjuster"].get(listing).text


def test_a_manager_who_appraised_cannot_approve(world):
    manager = world.clients["manager"]
    manager.user.groups.add(*world.adjuster.groups.all())
    claim = world.assigned
    world.clients["staff"].post(url("claim_assign", claim), {"adjuster": manager.user.pk})
    assert send_acta(manager, "field:send", claim, "final").status_code == 200
    Claim.objects.update(contestable_until=None)
    draft = settled(claim.declaration)
    manager.post(url("settlement_approve", draft))
    assert not settled(claim.declaration).number
    assert approve(settlement=draft, by=world.approver).number


def test_a_reassigned_claim_takes_its_actas_with_it(world):
    successor = world.clients["other adjuster"]
    world.clients["staff"].post(url("claim_assign", world.appraised), {"adjuster": successor.user.pk})
    photo = url("inspection_photo", world.inspection, world.photo)
    assert (world.clients["adjuster"].get(photo).status_code, successor.get(photo).status_code) == (404, 200)
