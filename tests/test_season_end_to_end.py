"""From the office's files to the settlement PDF, through real processes."""

import csv
import io

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from office.roles import STAFF
from tests.support.installation import Installation, sign_in
from tests.support.records import DATA, PORTFOLIOS


def nets(text):
    rows = csv.DictReader(io.StringIO(text.removeprefix("\ufeff")), delimiter=";")
    return {row["poliza"]: row["importe_neto"] for row in rows}


def expected_nets(portfolio):
    return nets((PORTFOLIOS / portfolio / "esperado.csv").read_text(encoding="utf-8"))


@pytest.mark.parametrize("portfolio", ["fruit", "all-plans"])
def test_a_portfolio_imported_settled_and_exported_gives_its_expected_nets(installation, portfolio):
    if installation.uses_redis:
        installation.start_worker()
    installation.run("import_declarations", PORTFOLIOS / portfolio / "declaraciones.csv")
    installation.run("import_appraisals", PORTFOLIOS / portfolio / "peritaciones.csv")
    installation.run("settle", fresh=True)

    assert nets(installation.run("export_settlements").stdout) == expected_nets(portfolio)
    worker = installation.python("print(JobChunk.objects.last().worker)")
    assert worker.startswith("worker-" if installation.uses_redis else "command")


def test_staff_upload_both_files_settle_the_season_and_download_a_pdf(installation, browser):
    installation.add_users(oficina=STAFF)
    page = sign_in(browser, installation.serve(), "oficina")

    for url, name in (("policies/declaration", "declaraciones.csv"), ("claims/claim", "peritaciones.csv")):
        page.goto(f"/admin/{url}/upload/")
        page.set_input_files("[name=file]", PORTFOLIOS / "fruit" / name)
        page.click("text=Cargar directamente")
        expect(page.locator("h1 .badge")).to_have_text("Terminada", timeout=60_000)
    page.goto("/admin/claims/settlement/")
    page.click("text=Liquidar la campaña")
    page.click("button:text('Liquidar la campaña')")
    expect(page.locator(".job-progress output")).to_have_text("40 / 40", timeout=60_000)
    page.click("text=Ver las liquidaciones")
    page.click("text=EJ-000001")
    expect(page.locator(".amount strong")).to_have_text("6.740,88 €")
    with page.expect_download() as download:
        page.click("text=Descargar PDF")

    assert "6.740,88" in PdfReader(download.value.path()).pages[0].extract_text()
    assert nets(installation.run("export_settlements").stdout) == expected_nets("fruit")


def test_commands_explain_themselves_before_setup(tmp_path):
    with Installation(tmp_path) as empty:
        assert "pedrisco setup" in empty.run("settle", status=1, fresh=True).stderr
        assert '"net": "4500.00"' in empty.run("simulate", DATA / "cases" / "worked.jsonl", status=1).stdout


def test_commands_explain_bad_arguments(installation, tmp_path):
    assert "fruit-2024" in installation.run("settle", "--plan", "olive", status=1).stderr
    assert "«X-1»" in installation.run("settlement_pdf", "X-1", "-o", tmp_path / "x.pdf", status=1).stderr
    assert "missing.jsonl" in installation.run("simulate", "missing.jsonl", status=1).stderr
