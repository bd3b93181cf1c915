import subprocess
import sys

import pytest
from django.template.loader import render_to_string
from django.test import Client

from config.security.logs import masked
from config.security.policy import content_security_policy
from office.roles import ADJUSTER, AUDITOR, MANAGER, STAFF
from tests.support.api import faults
from tests.support.installation import ROOT, Installation
from tests.support.issuing import become_creditor, debit_all, draft, issue

NIF, IBAN = "12345678Z", "ES9121000418450200051332"


def test_behind_a_tls_proxy_the_deployment_check_is_clean(tmp_path):
    with Installation(tmp_path) as installed:
        installed.env["PEDRISCO_HTTPS"] = "1"
        assert "no issues (0 silenced)" in installed.run("check", "--deploy", "--fail-level=WARNING").stdout


def test_plain_local_use_works_under_a_policy_with_nothing_inline(db, client):
    answer = client.get("/admin/login/")
    assert answer.status_code == 200
    assert not answer.cookies["csrftoken"]["secure"]
    assert "default-src 'self'" in answer["Content-Security-Policy"]
    assert "unsafe" not in answer["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("tiles", "hosts"),
    [
        ("", []),
        ("/tiles/{z}/{x}/{y}.png", []),
        ("https://tiles.example:8443/{z}/{x}/{y}?key=1", ["https://tiles.example:8443"]),
        ("https://{s}.example/{z}", ["https://a.example", "https://b.example", "https://c.example"]),
    ],
)
def test_images_may_come_from_the_tile_host_alone(tiles, hosts):
    assert content_security_policy(tiles)["DIRECTIVES"]["img-src"] == ["'self'", "data:", "blob:", *hosts]


def test_errors_have_plain_pages(signed_in):
    assert "No tiene permiso" in signed_in(ADJUSTER).get("/admin/policies/holder/").text
    assert "Página no encontrada" in Client().get("/nowhere/").text
    assert "ha caducado" in Client(enforce_csrf_checks=True).post("/admin/login/").text
    assert "Error interno" in render_to_string("500.html")


def test_an_upload_is_refused_by_its_length_before_it_is_read(signed_in):
    """The bodies are far shorter than declared, so reading one would raise."""
    staff = signed_in(STAFF)
    for client, address, megabytes in (
        (Client(enforce_csrf_checks=True), "/admin/login/", 3),
        (staff, "/admin/policies/declaration/upload/", 101),
        (staff, "/field/claims/1/send/", 621),
    ):
        assert client.post(address, CONTENT_LENGTH=str(megabytes * 2**20)).status_code == 413
    assert faults(Client().post("/api/v1/inspections/", CONTENT_LENGTH=str(621 * 2**20))) == (413, set())


def test_only_staff_download_the_debits_file(signed_in):
    staff = signed_in(STAFF)
    become_creditor()
    issue(draft(), staff.user, "direct_debit")
    page = f"/admin/policies/debitbatch/{debit_all(staff.user).pk}/"
    for client, status in ((staff, 200), (signed_in(MANAGER), 403), (signed_in(AUDITOR), 403)):
        assert client.get(f"{page}file/").status_code == status
        assert (f"{page}file/" in client.get(page).text) == (status == 200)


@pytest.mark.parametrize("nif", [NIF, "12.345.678-z", "X1234567L", "B12345674", "Q-2826000-H", f"ES{NIF}"])
@pytest.mark.parametrize("line", ["Key (nif)=({}) already exists", "/?q=Ana%20{}&o=1", "'Ana\\n{}'"])
def test_a_nif_is_masked_however_it_is_written(nif, line):
    assert masked(line.format(nif)) == line.format("[NIF]")


@pytest.mark.parametrize(
    "iban",
    [IBAN, "es91 2100 0418 4502 0005 1332", "ES91+2100+0418+45+0200051332", "FR1420041010050500013M02606"],
)
def test_an_iban_is_masked_however_it_is_written(iban):
    assert masked(f"/?q={iban}&o=1") == "/?q=[IBAN]&o=1"


def test_other_figures_stay_in_the_log():
    line = "2025-07-05 10:00:00,123 job 1234567 parcel 25:900:0:0:1:2:1 RA-000001 12.345,67 €"
    assert masked(line) == line


@pytest.mark.parametrize(
    "start",
    [
        "from gunicorn import config, glogging; glogging.Logger(config.Config()); import config.wsgi",
        "import config.wsgi; from config.celery import app; app.log.setup('INFO')",
    ],
    ids=["web", "worker"],
)
def test_every_logger_masks_messages_arguments_and_tracebacks(start):
    names = ("django.request", "gunicorn.error", "celery.app.trace", "celery.task", "claims")
    script = f"""{start}
import logging
for name in {names}:
    try:
        raise ValueError("quoted {NIF}")
    except ValueError:
        logging.getLogger(name).exception("{NIF} and %s", ["{IBAN}"])
"""
    log = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True).stderr
    assert log.count("[NIF] and ['[IBAN]']") == log.count("ValueError: quoted [NIF]") == len(names), log
    assert NIF not in log
    assert IBAN not in log
