import io
from datetime import date
from zipfile import ZipFile

import pytest
from django.contrib.auth.models import Permission
from django.template.loader import render_to_string
from django.urls import reverse

from claims.models import AccountConfirmation, ApprovalLimit, PaymentBatch, Settlement, Transfer
from claims.payments.balances import balances
from claims.settlements.documents import settlement_pdf, statement_of
from claims.settlements.export import HEADER, settlement_rows
from common.models import Job
from office.roles import ADJUSTER, AUDITOR, MANAGER, STAFF
from policies.models import Beneficiary
from tests.support.admin_pages import add_url, inputs_of, list_url, save, submit, url_of, words_of
from tests.support.payments import OTHER_IBAN, approved, correct, give_insurer_an_account, pay, texts
from tests.support.records import finish_jobs, hailed_declaration, revise_damage, settled

PREPARE = "admin:claims_paymentbatch_prepare"


@pytest.fixture
def manager(signed_in):
    give_insurer_an_account()
    return signed_in(MANAGER)


def act_on_all(client, action, query=""):
    chosen = {
        "action": action,
        "select_across": 1,
        "index": 0,
        "_selected_action": Settlement.objects.first().pk,
    }
    return client.post(list_url(Settlement) + query, chosen)


def test_a_manager_approves_pays_and_records_a_return(manager):
    settlement = settled(hailed_declaration())
    assert url_of(settlement, "approve") in manager.get(url_of(settlement, "summary")).text
    manager.post(url_of(settlement, "approve"))
    settlement.refresh_from_db()
    assert settlement.pdf

    form = inputs_of(manager.get(reverse(PREPARE))).values
    assert "hoy o posterior" in manager.post(reverse(PREPARE), form | {"execution_on": "01/01/2020"}).text
    assert "4.500,00" in words_of(manager, manager.post(reverse(PREPARE), form).url)
    assert "No se ha ordenado nada" in manager.post(reverse(PREPARE), form).text
    assert texts(manager.get(url_of(PaymentBatch.objects.get(), "file")).getvalue(), "InstdAmt") == [
        "4500.00"
    ]

    transfer = Transfer.objects.get()
    assert "obligatorio" in manager.post(url_of(transfer, "return"), {"reason": " "}).text
    manager.post(url_of(transfer, "return"), {"reason": "Cuenta cancelada"})
    assert "Devuelta" in words_of(manager, url_of(settlement, "summary"))
    assert submit(manager, reverse(PREPARE)).url == url_of(PaymentBatch.objects.get(number=2), "summary")


def test_what_prevents_approval_takes_the_place_of_the_button(manager):
    settlement = settled(hailed_declaration())
    ApprovalLimit.objects.create(user=manager.user, amount=100)
    Settlement.objects.update(payment_due_on=date(2020, 1, 1))
    page = manager.get(url_of(settlement, "summary")).text
    assert "supera su límite" in page
    assert "Vencido" in page
    assert url_of(settlement, "approve") not in page


def test_the_list_filters_what_is_stale(manager):
    fresh, stale = (settled(hailed_declaration()) for _ in range(2))
    revise_damage(stale.declaration, 30)
    for answer, expected in (("yes", stale), ("no", fresh)):
        assert list(manager.get(list_url(Settlement), {"stale": answer}).context["cl"].result_list) == [
            expected
        ]


def test_bulk_approval_takes_exactly_what_was_confirmed(manager):
    good, changed = (settled(hailed_declaration()) for _ in range(2))
    confirmation = act_on_all(manager, "approve_selected")
    assert "9.000,00" in confirmation.text
    revise_damage(changed.declaration, 50)
    settled(changed.declaration)
    settled(hailed_declaration())

    job_url = manager.post(
        reverse("admin:claims_settlement_bulk_approve"), inputs_of(confirmation).values
    ).url
    finish_jobs()

    assert list(Settlement.objects.filter(state="approved")) == [good]
    assert "Sustituida" in words_of(manager, job_url)
    assert finish_jobs().handler.queue == "pdf"
    assert Settlement.objects.get(pk=good.pk).pdf


def test_a_filtered_selection_downloads_as_a_zip(manager, signed_in):
    declaration, auditor = approved(manager.user), signed_in(AUDITOR)
    settled(hailed_declaration())
    act_on_all(auditor, "download_selected", "?state__exact=approved")

    archive = ZipFile(io.BytesIO(auditor.get(url_of(finish_jobs(), "output")).getvalue()))

    assert archive.namelist() == [f"liquidacion-{declaration.number}-L-000001.pdf"]
    assert archive.read(archive.namelist()[0]) == settlement_pdf(declaration.settlements.get())


def test_a_lower_correction_shows_what_to_recover_and_exports_its_whole_net(manager):
    declaration = approved(manager.user)
    pay(manager.user)
    correction = correct(declaration, 20, manager.user)

    context = {"settlement": correction, "statement": statement_of(correction)}
    assert "a reintegrar por el asegurado</p><strong>900,00" in render_to_string(
        "claims/settlement_pdf.html", context
    )
    (row,) = (
        dict(zip(HEADER, row, strict=True))
        for row in settlement_rows(Settlement.objects.filter(is_live=True))
    )
    assert (row["importe_neto"], row["numero"], row["importe_a_pagar"]) == (3600, "L-000002", -900)
    (balance,) = balances()
    address = f"{reverse('admin:claims_paymentbatch_recover', args=[declaration.pk])}?seal={balance.seal}"
    assert address in manager.get(reverse(PREPARE)).text
    manager.post(address, inputs_of(manager.get(address)).values)
    assert "Reintegro recibido" in words_of(manager, declaration.get_absolute_url())


def test_staff_name_a_beneficiary_and_a_manager_confirms_the_account(manager, signed_in):
    declaration, staff = approved(manager.user), signed_in(STAFF)
    save(
        staff,
        add_url(Beneficiary, declaration=declaration),
        name="Caja Rural",
        nif="12345678z",
        iban=OTHER_IBAN,
    )
    assert "otra persona confirme" in words_of(staff, declaration.get_absolute_url())
    assert staff.user.username in words_of(manager, list_url(AccountConfirmation))

    url = reverse("admin:claims_accountconfirmation_beneficiary", args=[Beneficiary.objects.get().pk])
    manager.post(url, {"iban": OTHER_IBAN})

    assert pay(manager.user).transfers.get().payee_name == "Caja Rural"


@pytest.mark.parametrize(
    ("role", "reading", "bank_file"), [(STAFF, 200, 403), (AUDITOR, 200, 200), (ADJUSTER, 403, 403)]
)
def test_only_managers_move_money(manager, signed_in, role, reading, bank_file):
    declaration, client = approved(manager.user), signed_in(role)
    batch, draft = pay(manager.user), settled(hailed_declaration())
    transfer = batch.transfers.get()
    lists = map(list_url, (PaymentBatch, Transfer, AccountConfirmation, ApprovalLimit))
    for url in (
        *lists,
        reverse(PREPARE),
        url_of(batch, "summary"),
        url_of(transfer, "summary"),
    ):
        assert client.get(url).status_code == reading, url
    assert client.get(url_of(batch, "file")).status_code == bank_file
    for url in (
        url_of(draft, "approve"),
        url_of(transfer, "return"),
        reverse(PREPARE),
        reverse("admin:claims_settlement_bulk_approve"),
        reverse("admin:claims_paymentbatch_recover", args=[declaration.pk]),
        reverse("admin:claims_accountconfirmation_holder", args=[declaration.holder_id]),
    ):
        assert client.post(url, {"ids": draft.pk, "reason": "x"}).status_code == 403, url
    assert not Job.objects.exists()


def test_only_a_superuser_sets_approval_limits(manager):
    manager.user.user_permissions.set(Permission.objects.filter(codename__endswith="_approvallimit"))
    assert manager.get(add_url(ApprovalLimit)).status_code == 403
    manager.user.is_superuser = True
    manager.user.save()
    save(manager, add_url(ApprovalLimit), user=manager.user.pk, amount="80.000,50")
    assert str(ApprovalLimit.objects.get().amount) == "80000.50"
