from datetime import date

from django.urls import reverse

from common import formats
from office.roles import AUDITOR, STAFF
from policies.models import Charge, DebitBatch
from tests.support.issuing import debit_all, draft, issue


def url(name, *args):
    return reverse(f"admin:policies_{name}", args=args)


def test_staff_issue_by_debit_download_the_batch_and_record_a_return(clerk, signed_in):
    client, policy = signed_in(STAFF), draft()
    page = url("declaration_issue", policy.pk)
    data = {"seen_cost": client.get(page).context["preview"].quote.holder_pays, "method": "direct_debit"}
    assert "Indique la referencia del mandato" in client.post(page, data).text
    data |= {"mandate_reference": "M-1", "mandate_signed_on": "09/02/2025"}
    data |= {
        "guarantee_reference": "AV-1",
        "guarantee_amount": "200,50",
        "due_dates": "30/06/2025, 30/09/2025",
    }
    assert "toma efecto el 17/02/2025" in client.post(page, data, follow=True).text
    assert "ya no lo es" in client.post(page, data, follow=True).text
    prepare = url("debitbatch_prepare")
    assert (
        "RA-000001" in client.post(prepare, {"seal": client.get(prepare).context["seal"]}, follow=True).text
    )
    batch = DebitBatch.objects.get()
    assert b"".join(client.get(url("debitbatch_file", batch.pk))) == batch.file.open().read()
    client.post(
        url("charge_return", Charge.objects.get(position=2).pk), {"reason": "Sin fondos", "understood": "on"}
    )
    assert "el aval se ejecuta desde el 30/07/2025" in client.get(url("charge_overdue")).text
    for name in ("charge_changelist", "debitbatch_changelist"):
        assert client.get(url(name)).status_code == 200


def test_staff_record_a_transfer_and_annul_what_is_overdue(clerk, signed_in):
    client = signed_in(STAFF)
    paid, unpaid = (issue(draft(), clerk).charges.get() for _ in range(2))
    pay = url("charge_pay", paid.pk)
    assert "debe ser exactamente" in client.post(pay, {"amount": "1", "paid_on": "14/02/2025"}).text
    data = {"amount": formats.number(paid.amount), "paid_on": "14/02/2025"}
    assert "toma efecto el 21/02/2025" in client.post(pay, data, follow=True).text
    assert list(client.get(url("charge_overdue")).context["page"]) == [unpaid]
    unticked = client.post(url("charge_overdue"), {"shown": unpaid.pk})
    assert f"La póliza {unpaid.receipt.declaration} quedará nula" in unticked.text
    client.post(url("charge_overdue"), {"shown": f"{unpaid.pk} x", "understood": "on"})
    assert "La póliza es nula" in client.get(unpaid.receipt.declaration.get_absolute_url()).text


def test_the_issue_page_lists_what_blocks_it(clerk, signed_in):
    page = signed_in(STAFF).get(url("declaration_issue", draft(contracted_on=date(2025, 12, 1)).pk)).text
    assert "Fuera del periodo de suscripción" in page
    assert 'name="seen_cost"' not in page


def test_a_reader_is_refused_every_action(clerk, signed_in):
    client, charge = signed_in(AUDITOR), issue(draft(), clerk).charges.get()
    pages = [
        url(f"charge_{name}", charge.pk)
        for name in ("pay", "return", "unpaid", "undo_return", "undo_unpaid", "undo_payment")
    ]
    pages += [url("charge_overdue"), url("debitbatch_prepare"), url("declaration_issue", draft().pk)]
    assert {client.post(page).status_code for page in pages} == {403}


def test_a_return_says_what_it_voids_needs_the_tick_and_offers_the_way_back(clerk, signed_in):
    client, charge = signed_in(STAFF), issue(policy := draft(), clerk, "direct_debit").charges.get()
    debit_all(clerk)
    page, back = url("charge_return", charge.pk), url("charge_undo_return", charge.pk)
    assert f"La póliza {policy} quedará nula" in client.post(page, {"reason": "Error"}).text
    assert Charge.objects.get().state == "paid"
    assert back in client.post(page, {"reason": "Error", "understood": "on"}, follow=True).text
    assert "en vigor, con efecto desde el 17/02/2025" in client.get(back).text
    client.post(back, {"reason": "Era otro", "understood": "on"})
    assert Charge.objects.get().state == "paid"


def test_an_unticked_debit_stays_out_and_a_cancelled_batch_has_no_file(clerk, signed_in):
    client, prepare = signed_in(STAFF), url("debitbatch_prepare")
    ticked, unticked = (issue(draft(), clerk, "direct_debit").charges.get() for _ in range(2))
    data = {"seal": client.get(prepare).context["seal"], "listed": f"{ticked.pk} {unticked.pk}"}
    assert (
        "La remesa lleva fecha del"
        in client.post(prepare, data | {f"debit_{ticked.pk}": "on"}, follow=True).text
    )
    batch = DebitBatch.objects.get()
    assert (batch.total, batch.debits.get().charge) == (ticked.amount, ticked)
    client.post(url("debitbatch_cancel", batch.pk), {"reason": "No enviada", "understood": "on"})
    assert "no debe enviarse" in client.get(url("debitbatch_file", batch.pk), follow=True).text
    assert "90 días" in client.get(prepare, {"collection_on": "31/12/2062"}).text
