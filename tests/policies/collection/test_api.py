from django.utils import timezone

from office.roles import AUDITOR, STAFF
from tests.policies.collection.test_collection import state_of
from tests.support.api import api_as, faults
from tests.support.issuing import debit_all, draft, issue

WHY = {"reason": "Error"}


def test_a_program_debits_returns_undoes_cancels_and_restores(clerk):
    api, today = api_as(STAFF), str(timezone.localdate())
    sent, left = (issue(draft(), clerk, "direct_debit").charges.get() for _ in range(2))
    due = api.get(f"debit-batches/due/?collection_on={today}").json()
    assert [line["charge"] for line in due["ready"]] == [sent.pk, left.pk]
    order = {"collection_on": today, "seal": due["seal"], "left_out": [left.pk]}
    assert faults(api.post("debit-batches/", order | {"collection_on": "2062-01-01"})) == (
        422,
        {"collection_on"},
    )
    batch = api.post("debit-batches/", order).json()
    assert (batch["total"], batch["collection_on"]) == (str(sent.amount), due["collected_on"])
    assert "La remesa lleva fecha del" in batch["warnings"][0]
    path = f"debit-batches/{batch['id']}/"
    assert b"<CstmrDrctDbtInitn>" in b"".join(api.get(path + "file/"))
    returned = api.post(f"charges/{sent.pk}/return/", WHY | {"code": "AM04"}).json()
    assert (returned["debits"][0]["return_code"], state_of(sent.receipt.declaration)) == ("AM04", "void")
    assert api.post(f"charges/{sent.pk}/undo-return/", WHY).json()["state"] == "paid"
    assert api.post(path + "cancel/", WHY).json()["state"] == "cancelled"
    assert api.get(path + "file/").status_code == 422
    assert api.post(path + "restore/", WHY).json()["state"] == "sent"
    assert api.post(f"charges/{left.pk}/unpaid/", WHY).json()["state"] == "cancelled"
    assert api.post(f"charges/{left.pk}/undo-unpaid/", WHY).json()["state"] == "due"
    assert [line["id"] for line in api.get(f"charges/?debit__batch={batch['id']}").json()["results"]] == [
        sent.pk
    ]


def test_a_reader_takes_no_step(clerk):
    api, charge = api_as(AUDITOR), issue(draft(), clerk, "direct_debit").charges.get()
    paths = [
        f"charges/{charge.pk}/{step}/"
        for step in ("return", "unpaid", "undo-return", "undo-unpaid", "undo-payment")
    ]
    batch = debit_all(clerk)
    paths += ["debit-batches/", f"debit-batches/{batch.pk}/cancel/", f"debit-batches/{batch.pk}/restore/"]
    assert {api.post(path, WHY).status_code for path in paths} == {403}
