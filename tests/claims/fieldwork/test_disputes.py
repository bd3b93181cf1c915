from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import timezone

from claims.fieldwork.disputes import close_dispute, open_dispute, progress_of, record_step
from claims.models import Dispute
from claims.models.disputes import STEPS
from claims.settlements.approval import approve
from common.problems import Refused
from office.roles import ADJUSTER, AUDITOR, MANAGER, STAFF
from tariffs.services.rulebooks import current_rulebook
from tests.support.records import hailed_declaration, make_parcel, settled, user_with

EXPERTS = {"insurer_expert": "Marta Vidal", "holder_expert": "Joan Roca", "third_expert": "Ana Gil"}


@pytest.fixture
def claim(office):
    claim = hailed_declaration().claims.get()
    claim.adjuster = user_with(ADJUSTER)
    claim.save()
    return claim


@pytest.fixture
def staff(office):
    return user_with(STAFF)


@pytest.fixture
def dispute(claim):
    return open_dispute(claim=claim, by=claim.adjuster, reasons="Cayó más fruta")


def take(claim, by, field, on):
    return record_step(claim=claim, by=by, step=STEPS[field], on=on, experts=EXPERTS)


def progress(dispute):
    return progress_of(dispute, current_rulebook(dispute.claim.declaration.plan))


def test_a_dispute_holds_approval_until_it_is_closed(claim, dispute, staff):
    manager = user_with(MANAGER)
    with pytest.raises(Refused, match="tasación contradictoria"):
        approve(settlement=settled(claim.declaration), by=manager)
    close_dispute(claim=claim, by=staff, decision="Se mantiene el acta")
    assert approve(settlement=settled(claim.declaration), by=manager).net == 4500
    assert [event.kind for event in claim.events.all()] == ["disputed", "resolved"]


def test_upholding_a_partial_acta_leaves_approval_waiting_for_the_other_parcels(claim, dispute, staff):
    claim.parcels.add(make_parcel(claim.declaration))
    close_dispute(claim=claim, by=staff, decision="Se mantiene el acta")
    assert claim.state == "assigned"
    with pytest.raises(Refused, match="sin tasar"):
        approve(settlement=settled(claim.declaration), by=user_with(MANAGER))


def test_a_claim_has_one_open_dispute_at_most(claim, dispute, staff):
    with pytest.raises(Refused):
        open_dispute(claim=claim, by=staff, reasons="Otra vez")
    with pytest.raises(IntegrityError), transaction.atomic():
        Dispute.objects.create(claim=claim, opened_by=staff, reasons="Otra vez")
    close_dispute(claim=claim, by=claim.adjuster, decision="Acuerdo")
    open_dispute(claim=claim, by=staff, reasons="Otra vez")
    assert claim.disputes.count() == 2


@pytest.mark.parametrize("role", [ADJUSTER, MANAGER, AUDITOR], ids=lambda role: role.name)
def test_only_staff_and_the_claims_adjuster_open_or_close_one(claim, dispute, role):
    with pytest.raises(PermissionDenied):
        open_dispute(claim=claim, by=user_with(role), reasons="No")
    with pytest.raises(PermissionDenied):
        close_dispute(claim=claim, by=user_with(role), decision="No")


def test_each_deadline_runs_from_the_step_before(claim, dispute, staff):
    for field, day in zip(STEPS, (1, 9, 20, 22), strict=False):
        dispute = take(claim, staff, field, date(2025, 8, day))
    steps = progress(dispute)
    due = [None, date(2025, 8, 9), date(2025, 8, 19), date(2025, 8, 28), date(2025, 9, 6)]
    assert [step.due_on for step in steps] == due
    assert [step.step.field for step in steps if step.was_late] == ["jointly_appraised_on"]
    assert [step.step.field for step in steps if step.is_overdue] == ["third_decided_on"]


@pytest.mark.parametrize(("days_ago", "overdue"), [(8, False), (9, True)])
def test_a_step_is_overdue_only_after_its_last_day(claim, dispute, staff, days_ago, overdue):
    dispute = take(claim, staff, "requested_on", timezone.localdate() - timedelta(days_ago))
    assert progress(dispute)[1].is_overdue is overdue


@pytest.mark.parametrize(
    ("field", "on", "cause"),
    [
        ("third_named_on", date(2025, 8, 20), "Anote antes"),
        ("jointly_appraised_on", date(2025, 8, 4), "anterior al 05/08/2025"),
        ("jointly_appraised_on", date(2199, 1, 1), "futura"),
        ("requested_on", date(2025, 8, 6), "posterior al trámite siguiente"),
        ("requested_on", date(2025, 7, 4), "anterior al 05/07/2025"),
    ],
)
def test_steps_keep_their_order(claim, dispute, staff, field, on, cause):
    take(claim, staff, "requested_on", date(2025, 8, 1))
    take(claim, staff, "experts_named_on", date(2025, 8, 5))
    with pytest.raises(Refused, match=cause):
        take(claim, staff, field, on)


def test_staff_follow_an_objection_from_the_claims_page(claim, signed_in):
    claim.contestable_until = timezone.now() + timedelta(days=1)
    claim.save()
    client, opening = signed_in(STAFF), reverse("admin:claims_dispute_open", args=[claim.pk])
    assert opening in client.get(claim.get_absolute_url()).text
    client.post(opening, {"reasons": "Faltan parcelas"})
    url = Dispute.objects.get().get_absolute_url()
    client.post(f"{url}steps/requested_on/", {"on": "01/08/2025"})
    assert "Vencido" in client.get(reverse("admin:claims_dispute_changelist")).text

    refused = client.post(f"{url}steps/experts_named_on/", {"on": "31/07/2025"} | EXPERTS)
    assert list(refused.context["form"].errors) == ["on"]
    assert "Joan Roca" in refused.text
    client.post(f"{url}steps/experts_named_on/", {"on": "04/08/2025"} | EXPERTS)
    assert "14/08/2025" in client.get(url).text

    assert "Se mantiene" in client.post(f"{url}close/", {"decision": "Se mantiene"}, follow=True).text
    claim.refresh_from_db()
    assert (claim.state, claim.contestable_until) == ("appraised", None)
