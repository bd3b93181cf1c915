from io import StringIO

from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from banking import agenda
from banking.models import BankLine
from claims.payments.returns import cancel_batch
from office.roles import AUDITOR, MANAGER, STAFF
from tests.support.admin_pages import list_url, url_of, words_of
from tests.support.api import Api, faults
from tests.support.bank_files import booked, camt053, credit, fee, load, norma43, pain002
from tests.support.issuing import SUBSCRIBED


def upload(client, content, url=None, **fields):
    sent = {"file": SimpleUploadedFile("banco.n43", content), **fields}
    return client.post(url or reverse("admin:banking_bankfile_upload"), sent)


def test_the_command_prints_totals_and_raises_alarms_on_standard_error(books, tmp_path):
    cancel_batch(batch=books.batch, reason="No se envió", by=books.manager)
    (path := tmp_path / "extracto").write_bytes(norma43(booked(books.batch), fee(), fee()))
    out, errors = StringIO(), StringIO()
    call_command("import_bank_file", path, stdout=out, stderr=errors)
    assert "Sin conciliar: 2 (7,00" in out.getvalue()
    assert f"ALARMA: Remesa {books.batch.reference}" in errors.getvalue()


def test_the_page_tries_a_file_loads_it_and_resolves_its_alarm(books, signed_in):
    cancel_batch(batch=books.batch, reason="No se envió", by=books.manager)
    client, content = signed_in(MANAGER), camt053(booked(books.batch))
    assert upload(signed_in(AUDITOR), content).status_code == 403
    assert "No es una respuesta del banco" in upload(client, b"hola").text
    assert "Alarma" in upload(client, content, dry_run="on").text
    assert not BankLine.objects.exists()
    assert "Ver las alarmas" in words_of(client, upload(client, content).url)
    assert "remesa que está anulada" in words_of(client, agenda.alarms_url())
    client.post(url_of(BankLine.objects.get(), "resolve"), {"reason": "Sí se envió", "understood": "on"})
    assert agenda.alarm_count() == 0


def test_a_person_finds_a_receipt_matches_it_and_takes_it_back(books, signed_in):
    client = signed_in(STAFF)
    [line] = load(norma43(credit(books.charge.amount, "SEGURO", on=SUBSCRIBED))).lines
    assert books.receipt.reference in words_of(
        client, f"{line.get_absolute_url()}?q={books.receipt.declaration}"
    )
    url = f"{url_of(line, 'match')}?target=charge:{books.charge.pk}"
    assert "quedará pagado" in words_of(client, url)
    assert "Pago anotado" in words_of(client, client.post(url).url)
    client.post(url_of(line, "unmatch"), {"reason": "De otro"})
    books.charge.refresh_from_db()
    assert (books.charge.state, agenda.unmatched_count()) == ("due", 1)


def test_fees_are_set_aside_together(books, signed_in):
    client, lines = signed_in(STAFF), load(norma43(fee(), fee(), fee())).lines
    chosen = {"action": "set_aside_selected", "_selected_action": [line.pk for line in lines[:2]]}
    assert "sin anotar nada: 2" in client.post(list_url(BankLine), chosen).text
    client.post(list_url(BankLine), chosen | {"reason": "Comisiones"})
    assert agenda.unmatched_count() == 1


def test_the_api_loads_matches_unmatches_and_sets_aside(books):
    api = Api(books.manager)
    client, files = Client(headers={"authorization": f"Bearer {api.secret}"}), "/api/v1/bank-files/"
    trial = upload(client, pain002(books.batch, "RJCT"), files, dry_run="true").json()
    assert (trial["id"], trial["tally"][0]["outcome"]) == (None, "cancellation")
    assert upload(client, norma43(credit(books.first.amount)), files).status_code == 201
    [line] = api.get("bank-lines/?state=unmatched").json()["results"]
    path = f"bank-lines/{line['id']}/"
    [candidate] = api.get(f"{path}candidates/").json()
    assert faults(api.post(f"{path}match/", {"target": "charge:0"}))[1] == {"target"}
    assert api.post(f"{path}match/", {"target": candidate["target"]}).json()["transfer"] == books.first.pk
    assert api.post(f"{path}unmatch/", {"reason": "No"}).json()["state"] == "unmatched"
    assert api.post(f"{path}set-aside/", {"reason": "Ajeno"}).json()["state"] == "set_aside"
