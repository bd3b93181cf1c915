import json
from io import StringIO

from django.core.management import call_command
from django.utils import timezone

from claims.models import ApprovalLimit, Damage
from common.models import Job
from tests.support.api import faults
from tests.support.cases import case, damage, parcel
from tests.support.payments import approved, give_insurer_an_account, texts
from tests.support.records import finish_jobs, hailed_declaration, revise_damage, settled


def rows(response):
    return response.json()["results"]


def test_a_settlement_shows_its_lines_in_words_and_is_found_by_amount(staff):
    draft, _smaller = settled(hailed_declaration()), settled(hailed_declaration(20))
    shown = staff.get(f"settlements/{draft.pk}/").json()
    (line,) = shown["answer"]["lines"]
    assert shown["net"] == shown["amount_due"] == line["net"] == "4500.00"
    assert line["steps"]
    assert all(step["text"] for step in line["steps"])
    assert staff.post("simulations/", shown["case"]).json()["lines"] == [line]
    assert [row["net"] for row in rows(staff.get("settlements/?net_min=3600.01&is_live=true"))] == ["4500.00"]
    assert [row["net"] for row in rows(staff.get("settlements/?net_max=3600&state=draft"))] == ["3600.00"]
    assert faults(staff.get("settlements/?net_min=4.500")) == (400, {"net_min"})


def test_a_stale_draft_is_recalculated_before_it_is_approved_once(manager):
    stale = settled(hailed_declaration())
    revise_damage(stale.declaration, 30)
    assert manager.get(f"settlements/{stale.pk}/").json()["is_stale"]
    assert manager.post(f"settlements/{stale.pk}/approve/").status_code == 422
    fresh = manager.post(f"settlements/{stale.pk}/recalculate/").json()
    assert (fresh["net"], fresh["holds"]) == ("5400.00", [])
    path = f"settlements/{fresh['id']}/approve/"
    limit = ApprovalLimit.objects.create(user=manager.user, amount=5000)
    assert "límite" in manager.post(path).json()["message"]
    limit.delete()
    assert manager.post(path).json()["reference"] == "L-000001"
    assert manager.post(path).status_code == 422


def test_a_batch_pays_what_was_shown_and_a_return_makes_it_payable_again(manager):
    give_insurer_an_account()
    declaration = approved(manager.user)
    (owed,) = rows(manager.get("payment-batches/payable/"))
    assert (owed["amount"], owed["goes_in_a_batch"]) == ("4500.00", True)
    sealed = {"declaration": declaration.pk, "seal": owed["seal"]}

    def order(*balances, on=None):
        return manager.post(
            "payment-batches/", {"execution_on": on or str(timezone.localdate()), "balances": balances}
        )

    assert [order().status_code, order(sealed | {"seal": "other"}).status_code] == [422, 422]
    assert faults(order(sealed, sealed)) == (400, {"balances"})
    assert faults(order(sealed, on="2020-01-01")) == (422, {"execution_on"})
    batch = order(sealed).json()
    assert (batch["total"], order(sealed).status_code) == ("4500.00", 422)
    assert texts(manager.get(f"payment-batches/{batch['id']}/file/").getvalue(), "InstdAmt") == ["4500.00"]
    (transfer,) = rows(manager.get(f"transfers/?batch={batch['id']}"))
    assert transfer["settlements"] == owed["settlements"]
    assert rows(manager.get(f"transfers/?end_to_end_id={transfer['end_to_end_id']}")) == [transfer]
    path, body = f"transfers/{transfer['id']}/return/", {"reason": "Cuenta cerrada"}
    assert manager.post(path, body).json()["state"] == "returned"
    assert manager.post(path, body).status_code == 422
    assert [row["amount"] for row in rows(manager.get("payment-batches/payable/"))] == ["4500.00"]


def test_a_season_run_is_resumed_and_reports_its_progress_and_failures(staff):
    _sound, broken = hailed_declaration(), hailed_declaration()
    Damage.objects.filter(claim__declaration=broken).update(exclusion="no-such-exclusion")
    assert faults(staff.post("season-runs/", {"plan": "none"})) == (400, {"plan"})
    run = staff.post("season-runs/", {"plan": "fruit-2024"}).json()
    assert (run["state"], run["done"], run["total"]) == ("running", 0, 2)
    assert staff.post("season-runs/").status_code == 409
    path = f"season-runs/{run['id']}/"
    Job.objects.update(state=Job.State.FAILED)
    assert staff.post(f"{path}resume/").json()["state"] == "running"
    finish_jobs()
    (run,) = rows(staff.get("season-runs/?state=done&plan=fruit-2024"))
    assert (run["done"], run["result"]["total"]) == (2, "4500.00")
    assert [row["policy"] for row in rows(staff.get(f"{path}failures/"))] == [broken.number]
    assert staff.post(f"{path}resume/").status_code == 422


def test_a_declaration_that_cannot_be_settled_refuses_its_recalculation(staff):
    draft = settled(hailed_declaration())
    Damage.objects.update(exclusion="no-such-exclusion")
    assert staff.post(f"settlements/{draft.pk}/recalculate/").status_code == 422


def test_a_simulation_answers_as_the_command_does(staff, tmp_path):
    data = case("fruit-2024", "P", parcel(damage("hail", "2025-07-05", 22.5)))
    (file := tmp_path / "case.json").write_text(json.dumps(data))
    call_command("simulate", str(file), stdout=(printed := StringIO()))
    assert staff.post("simulations/", data).json() == json.loads(printed.getvalue())
    for bad in (data | {"plan": "none"}, {}, [data]):
        assert staff.post("simulations/", bad).status_code == 422
