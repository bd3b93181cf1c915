from datetime import date
from decimal import Decimal
from importlib import import_module
from uuid import uuid4
from xml.etree import ElementTree

import pytest
from django.apps import apps
from django.utils import timezone

from common.problems import Refused
from policies.models import Charge, DebitBatch, Holder, Insurer
from policies.services.bank_files import (
    DebitOrder,
    Order,
    batch_warnings,
    collection_day,
    debits_file,
    execution_day,
    transfers_file,
)
from policies.services.debits import held_debits
from tests.policies.collection.test_collection import extra_receipt
from tests.support.issuing import debit_all, draft, issue

SPANISH, ANDORRAN, TURKISH = (
    "ES7921000813610123456789",
    "AD1200012030200359100100",
    "TR330006100519786457841326",
)


def texts(content, path):
    found = ElementTree.fromstring(content).findall(".//{*}" + path.replace("/", "/{*}"))
    return [element.text for element in found]


@pytest.mark.parametrize(
    ("today", "asked", "transfer", "debit"),
    [
        ("2026-03-03", "2026-03-03", "2026-03-03", "2026-03-04"),
        ("2026-03-07", "2026-03-07", "2026-03-09", "2026-03-10"),  # A Saturday.
        ("2026-03-03", "2026-04-03", "2026-04-07", "2026-04-07"),  # Good Friday, and then Easter Monday.
        ("2026-03-03", "2026-06-01", "2026-06-01", "2026-06-01"),  # The 90th day.
        ("2026-10-01", "2026-10-12", "2026-10-12", "2026-10-12"),  # A holiday only in Spain.
    ],
)
def test_a_batch_takes_the_first_day_that_its_scheme_can(monkeypatch, today, asked, transfer, debit):
    monkeypatch.setattr(timezone, "localdate", lambda: date.fromisoformat(today))
    day = date.fromisoformat(asked)
    assert (str(execution_day(day)), str(collection_day(day))) == (transfer, debit)


@pytest.mark.parametrize("day_of", [execution_day, collection_day])
def test_the_91st_day_is_refused(monkeypatch, day_of):
    monkeypatch.setattr(timezone, "localdate", lambda: date(2026, 3, 3))
    with pytest.raises(Refused, match="hasta el 01/06/2026"):
        day_of(date(2026, 6, 2))


@pytest.mark.parametrize(
    "versions", [("pain.001.001.03", "pain.008.001.02"), ("pain.001.001.09", "pain.008.001.08")]
)
def test_each_version_has_what_spanish_banks_expect(clerk, versions):
    Insurer.objects.update(
        nif="B12345674", bank_suffix="001", bic="", transfers_version=versions[0], debits_version=versions[1]
    )
    batch, day, line = (
        DebitBatch(number=7),
        date(2026, 3, 4),
        ("Núria", ANDORRAN, Decimal(5), "Póliza", uuid4()),
    )
    transfers = transfers_file(batch, day, [Order(*line)])
    debits = debits_file(batch, day, [DebitOrder(*line, "Carrer Major 1, Encamp", "M-1", day, True)])
    for version, content in zip(versions, (transfers, debits), strict=True):
        assert f'<Document xmlns="urn:iso:std:iso:20022:tech:xsd:{version}">'.encode() in content
        assert texts(content, "InitgPty/Id/OrgId/Othr/Id") == ["B12345674001"]
        assert texts(content, "MsgId") == texts(content, "PmtInfId")
        assert texts(content, "FinInstnId/Othr/Id") == ["NOTPROVIDED"] * len(texts(content, "FinInstnId"))
    assert texts(transfers, "Dbtr/Id/OrgId/Othr/Id") == ["B12345674001"]
    assert (texts(debits, "MsgId"), batch.message_id[:9]) == ([batch.message_id], "RA-000007")
    assert (texts(debits, "Dbtr/Id"), texts(debits, "Dbtr/PstlAdr/AdrLine")) == (
        [],
        ["Carrer Major 1, Encamp"],
    )
    assert texts(debits, "OrgnlDbtrAcct/Id/Othr/Id") == ["SMNDA"]


def test_only_the_first_debit_on_a_changed_account_is_flagged(clerk):
    issue(policy := draft(), clerk, "direct_debit")
    flags = []
    for iban in (SPANISH, SPANISH, policy.holder.iban):
        policy.holder.iban = iban
        policy.holder.save()
        flags.append(texts(debit_all(clerk).file.open().read(), "AmdmntInd"))
        extra_receipt(policy, 40, clerk)
    assert flags == [["true"], [], ["true"]]


@pytest.mark.parametrize(("iban", "reason"), [(TURKISH, "zona SEPA"), (ANDORRAN, "domicilio"), ("", "IBAN")])
def test_an_account_that_cannot_be_debited_is_held_and_the_rest_go(clerk, iban, reason):
    held, sent = (issue(draft(), clerk, "direct_debit") for _ in range(2))
    Holder.objects.filter(declarations=held.declaration).update(iban=iban, address="")
    assert debit_all(clerk).debits.get().charge.receipt == sent
    [(charge, why)] = held_debits(timezone.localdate())
    assert (charge.receipt, reason in why) == (held, True)


def test_a_debit_asked_for_its_last_day_goes_although_the_day_moves(clerk):
    issue(draft(), clerk, "direct_debit")
    Charge.objects.update(last_payment_on=(today := timezone.localdate()))
    assert debit_all(clerk).collection_on > today
    assert Charge.objects.get().state == "paid"


def test_an_insurer_with_no_nif_is_warned(clerk):
    Insurer.objects.update(nif="")
    [warning] = batch_warnings(date(2026, 3, 4), date(2026, 3, 4))
    assert "NIF" in warning


def test_an_office_in_use_keeps_the_older_versions_even_with_no_insurer_yet(clerk):
    Insurer.objects.all().delete()
    import_module("policies.migrations.0009_earlier_offices").keep_file_versions(apps, None)
    insurer = Insurer.current()
    assert (insurer.transfers_version, insurer.debits_version) == ("pain.001.001.03", "pain.008.001.02")
