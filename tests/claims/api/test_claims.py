from datetime import date, timedelta

import pytest
from django.utils import timezone

from claims.models import Claim
from tests.support.api import faults
from tests.support.field import file_acta
from tests.support.records import hailed_declaration


def notice(claim, **changes):
    facts = {"risk": "frost", "occurred_on": "2025-04-02", "notified_on": "2025-04-03", "parcels": [1]}
    return {"declaration": claim.declaration_id} | facts | changes


def ids(response):
    return [row["id"] for row in response.json()["results"]]


def test_a_second_notice_of_the_same_loss_adds_its_parcels(staff, claim):
    first = staff.post("claims/", notice(claim))
    assert (first.status_code, first.json()["state"], first.json()["quantity_lost"]) == (
        201,
        "notified",
        True,
    )
    second = staff.post("claims/", notice(claim, parcels=[2])).json()
    assert (second["id"], second["parcels"]) == (first.json()["id"], [1, 2])
    assert faults(staff.post("claims/", notice(claim))) == (422, {"parcels"})


@pytest.mark.parametrize(
    ("status", "field", "value"),
    [
        (422, "parcels", [9]),
        (422, "parcels", []),
        (400, "risk", "locusts"),
        (400, "occurred_on", "02/04/2025"),
        (422, "notified_on", "2025-04-01"),
        (400, "state", "appraised"),
        (400, "declaration", 987654),
    ],
)
def test_a_bad_notice_names_its_field_and_stores_nothing(staff, claim, status, field, value):
    assert faults(staff.post("claims/", notice(claim, **{field: value}))) == (status, {field})
    assert Claim.objects.count() == 1


def test_an_amendment_needs_the_version_that_was_read(staff, claim):
    path = f"claims/{claim.pk}/"
    read = staff.get(path)["ETag"]
    assert staff.send("patch", path, {"remarks": "x"}).status_code == 428
    assert staff.patch(path, {"parcels": [1, 2]}, if_match=read).json()["parcels"] == [1, 2]
    assert staff.patch(path, {"parcels": [1]}, if_match=read).status_code == 412
    assert staff.post(f"{path}withdraw/", {"reason": "x"}, if_match=read).status_code == 412
    amended = staff.patch(path, {"occurred_on": "2025-07-04"}).json()
    assert (amended["occurred_on"], amended["risk"], amended["parcels"]) == ("2025-07-04", "hail", [1, 2])
    fixed = {"declaration": claim.declaration_id, "state": "appraised", "visit_at": None, "adjuster": "x"}
    assert faults(staff.patch(path, fixed)) == (400, set(fixed))


def test_a_claim_is_assigned_announced_and_withdrawn_with_a_timeline(staff, adjuster, claim):
    path, name = f"claims/{staff.post('claims/', notice(claim)).json()['id']}/", adjuster.user.username
    for wrong in (staff.user.username, "nobody"):
        assert faults(staff.post(f"{path}assign/", {"adjuster": wrong})) == (422, {"adjuster"})
    assert staff.post(f"{path}assign/", {"adjuster": name}).json()["adjuster"] == name
    assert [(row["username"], row["open_claims"]) for row in staff.get("adjusters/").json()["results"]] == [
        (name, 2)
    ]
    soon = {"visit_at": (timezone.now() + timedelta(hours=2)).isoformat()}
    assert faults(staff.post(f"{path}announce-visit/", soon)) == (422, {"visit_at"})
    assert faults(staff.post(f"{path}announce-visit/", {"visit_at": "2099-01-01"})) == (400, {"visit_at"})
    assert staff.post(f"{path}announce-visit/", soon | {"grower_agreed": True}).json()["visit_at"]
    assert staff.post(f"{path}reopen/", {"reason": "x"}).status_code == 422
    assert faults(staff.post(f"{path}withdraw/")) == (400, {"reason"})
    assert staff.post(f"{path}withdraw/", {"reason": "Duplicado"}).json()["state"] == "withdrawn"
    assert [entry["what"] for entry in staff.get(f"{path}timeline/").json()] == [
        *("Siniestro comunicado", "Perito asignado", "Visita avisada", "Siniestro anulado")
    ]


def test_an_appraised_claim_is_reopened_but_never_withdrawn(staff, claim):
    file_acta(claim)
    assert staff.post(f"claims/{claim.pk}/reopen/", {"reason": "Revisión"}).json()["state"] == "assigned"
    assert staff.post(f"claims/{claim.pk}/withdraw/", {"reason": "x"}).status_code == 422


def test_a_dispute_takes_its_steps_in_order_and_closes(staff, claim):
    file_acta(claim)
    path = f"claims/{claim.pk}/"
    assert staff.post(f"{path}close-dispute/", {"decision": "x"}).status_code == 422
    assert staff.post(f"{path}open-dispute/", {"reasons": "Poco daño"}).json()["state"] == "disputed"
    requested = {"step": "requested_on", "on": "2025-08-01"}
    named = {"step": "experts_named_on", "on": "2025-08-04", "insurer_expert": "Ana", "holder_expert": "Pau"}
    assert faults(staff.post(f"{path}dispute-step/", named)) == (422, {"on"})
    assert faults(staff.post(f"{path}dispute-step/", requested | {"third_expert": "x"})) == (
        400,
        {"third_expert"},
    )
    assert [staff.post(f"{path}dispute-step/", step).status_code for step in (requested, named)] == [200, 200]
    (dispute,) = staff.get(f"disputes/?claim={claim.pk}&is_open=true").json()["results"]
    assert dispute["holder_expert"] == "Pau"
    assert [step["step"] for step in dispute["steps"] if step["is_next"]] == ["jointly_appraised_on"]
    assert staff.post(f"{path}close-dispute/", {"decision": "Se mantiene"}).json()["state"] == "appraised"
    assert ids(staff.get("disputes/?is_open=true")) == []


def test_each_filter_narrows_the_claims(staff, claim):
    other = hailed_declaration().claims.get()
    Claim.objects.filter(pk=claim.pk).update(
        inspection_due_on=date(2025, 7, 25), occurred_on=date(2025, 7, 1)
    )
    policy = claim.declaration
    for query in (
        *("state=assigned", "is_overdue=true", "occurred_to=2025-07-01", f"adjuster={claim.adjuster}"),
        *(f"declaration={policy.pk}", f"policy={policy.number}", f"holder={policy.holder_id}"),
    ):
        assert ids(staff.get(f"claims/?{query}")) == [claim.pk], query
    for query in ("is_overdue=false", "occurred_from=2025-07-02&plan=fruit-2024&risk=hail"):
        assert ids(staff.get(f"claims/?{query}")) == [other.pk], query
    assert faults(staff.get("claims/?state=lost")) == (400, {"state"})
