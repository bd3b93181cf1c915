from datetime import date

from django.urls import reverse

from common import formats
from office.roles import AUDITOR, STAFF
from policies.models import Charge, DebitBatch
from tests.support.issuing import draft, issue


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
    client.post(url("charge_return", Charge.objects.get(position=2).pk), {"reason": "Sin fondos"})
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
    client.post(url("charge_overdue"), {"shown": f"{unpaid.pk} x"})
    assert "La póliza es nula" in client.get(unpaid.receipt.declaration.get_absolute_url()).text


def test_the_issue_page_lists_what_blocks_it(clerk, signed_in):
    page = signed_in(STAFF).get(url("declaration_issue", draft(contracted_on=date(2025, 12, 1)).pk)).text
    assert "Fuera del periodo de suscripción" in page
    assert 'name="seen_cost"' not in page


def test_a_reader_is_refused_every_action(clerk, signed_in):
    client, charge = signed_in(AUDITOR), issue(draft(), clerk).charges.get()
    pages = [url(f"charge_{name}", charge.pk) for name in ("pay", "return", "unpaid")]
    pages += [url("charge_overdue"), url("debitbatch_prepare"), url("declaration_issue", draft().pk)]
    assert {client.post(page).status_code for page in pages} == {403}
