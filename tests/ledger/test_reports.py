from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone
from python_calamine import CalamineWorkbook

from claims.payments.accounts import confirm_account
from common.bank_days import bank_day
from ledger.models import Account, Entry
from ledger.reports.yearly_list import Party
from office.roles import ADJUSTER, AUDITOR, MANAGER
from policies.models import Beneficiary
from tests.support.api import api_as, faults
from tests.support.payments import OTHER_IBAN, approved, correct, give_insurer_an_account, pay
from tests.support.records import hailed_declaration, user_with

PAGES = "/admin/ledger/entry/"


@pytest.fixture(autouse=True)
def on_a_bank_day(monkeypatch):
    """On any other day a batch is dated later than what follows it."""
    now, today = timezone.now, timezone.localdate()
    wait = bank_day(today) - today
    monkeypatch.setattr(timezone, "now", lambda: now() + wait)


@pytest.fixture
def policy(office):
    """4,500 € paid, and then corrected to 3,600 €."""
    give_insurer_an_account()
    policy = approved(manager := user_with(MANAGER))
    pay(manager)
    correct(policy, 20, manager)
    return policy


def exported(*arguments):
    call_command("export_ledger", *arguments, stdout=(output := StringIO()))
    return [line.split(";") for line in output.getvalue().removeprefix("\ufeff").splitlines()]


def test_the_export_has_two_lines_an_entry_under_the_present_codes(policy, tmp_path):
    bank = f"ledger-accounts/{Account.objects.get(code='572').pk}/"
    assert api_as(AUDITOR).patch(bank, {"code": "5720001"}).status_code == 403
    assert api_as(MANAGER).patch(bank, {"code": "5720001"}).status_code == 200

    header, *lines = exported()
    assert (
        ";".join(header)
        == "asiento;fecha;cuenta;concepto;debe;haber;nif;poliza;documento;referencia_bancaria"
    )
    assert lines[3][2:] == [
        *("5720001", "Pago de indemnización RP-000001", "0,00", "4500,00", policy.holder.nif, policy.number),
        *("RP-000001", policy.transfers.get().end_to_end_id.hex),
    ]
    assert exported("--to", "31/12/2020") == [header]
    exported("--from", "2020-12-31", "-o", str(tmp_path / "d.xlsx"))
    assert len(CalamineWorkbook.from_path(tmp_path / "d.xlsx").get_sheet_by_index(0).to_python()) == 7
    with pytest.raises(CommandError, match="--from"):
        exported("--from", "ayer")


def test_the_api_gives_the_reports(policy):
    api = api_as(AUDITOR)

    def rows(path):
        return api.get(f"ledger-entries/{path}").json()["results"]

    lines = rows(f"statement/?holder={policy.holder_id}")
    assert [line["balance"] for line in lines] == ["-4500.00", "0.00", "900.00"]
    later = {row["account"]["code"]: row for row in rows("trial-balance/?since=2090-01-01")}
    assert (later["600"]["opening"], later["600"]["debit"]) == ("3600.00", "0.00")
    (party,) = rows(f"yearly-list/?year={timezone.localdate().year}")
    assert (party["nif"], party["indemnities"], party["passes_threshold"]) == (
        policy.holder.nif,
        "4500.00",
        True,
    )
    assert faults(api.get("ledger-entries/export/?since=2025-02-01&until=2025-01-01")) == (400, {"until"})


def test_every_page_opens_and_exports_for_its_readers_alone(policy, signed_in):
    auditor, adjuster = signed_in(AUDITOR), signed_in(ADJUSTER)
    for page in ("journal/", "trial-balance/", "yearly-list/", f"statement/{policy.holder_id}/"):
        assert auditor.get(PAGES + page).status_code == 200
        assert b"4500,00" in auditor.get(f"{PAGES}{page}?file=csv").getvalue()
        assert adjuster.get(PAGES + page).status_code == 403
    assert "900,00" in auditor.get(Entry.objects.first().get_absolute_url()).text
    assert "900,00" in auditor.get(policy.holder.get_absolute_url()).text


def test_the_dashboard_nets_each_account_and_opens_its_entries(policy, signed_in):
    client = signed_in(MANAGER)
    approved(client.user)
    season = client.get("/admin/season/summary/").context["season"]
    figures = (season.headlines[3], *season.outstanding.figures[:2])
    found = [(figure.value, client.get(figure.url).context["cl"].result_count) for figure in figures]
    assert found == [(4500, 1), (4500, 1), (-900, 3)]


def test_a_beneficiary_is_listed_under_its_own_nif(office):
    give_insurer_an_account()
    policy = hailed_declaration()
    lender = Beneficiary.objects.create(declaration=policy, name="Caja", nif="A58818501", iban=OTHER_IBAN)
    confirm_account(payee=lender, iban=OTHER_IBAN, by=user_with(MANAGER))
    correct(policy, 25, manager := user_with(MANAGER))
    pay(manager)
    (party,) = (
        api_as(AUDITOR).get(f"ledger-entries/yearly-list/?year={timezone.localdate().year}").json()["results"]
    )
    assert (party["nif"], party["indemnities"]) == ("A58818501", "4500.00")


@pytest.mark.parametrize(("amount", "passes"), [("3005.06", False), ("3005.07", True)])
def test_premiums_and_indemnities_pass_the_threshold_apart(amount, passes):
    assert Party("", "", [Decimal(amount)], [Decimal(3000)]).passes_threshold is passes
