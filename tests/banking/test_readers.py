from datetime import date
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace
from uuid import uuid4

import pytest

from banking.readers.files import read_statements
from banking.readers.records import Kind
from common.problems import Refused
from common.tables import limits
from tests.support.bank_files import camt053, camt054, credit, fee, norma43, pain002, together, zipped

SAMPLES = Path(__file__).parents[3] / "shared/samples/bank"
IBAN = "ES9121000418450200051332"
BATCH = SimpleNamespace(message_id="M-1", total=Decimal(30))
N43 = norma43(credit("10.00", "R-000001"), fee(), iban=IBAN)
CAMT = camt053(credit("10.00", "R-000001", on=date(2025, 3, 4)), iban=IBAN)


class Order:
    amount, end_to_end_id = Decimal(10), uuid4()


def lines_of(content):
    return [line for found in read_statements(content) for entry in found.entries for line in entry.lines]


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="The public bank files are not here.")
@pytest.mark.parametrize(
    ("name", "amounts", "codes"),
    [
        ("rejected-debits.pain002.xml", "100 100 100 100", "AC01 MS02 MD06 AM04"),
        ("returned-debit.camt.xml", "-100", "AC06"),
        ("statement.camt053.xml", "-754.25 -564.05 -100 1405.31", "AC06 AC06"),
        ("notification.camt054.xml", "5", ""),
        ("statement.n43", "-0.03 -178.30 280.29 0", ""),
        ("two-accounts.n43", "-0.03 -178.30 280.29 -0.03 -178.30 280.29", ""),
    ],
)
def test_public_files_give_their_amounts_and_reasons(name, amounts, codes):
    lines = lines_of((SAMPLES / name).read_bytes())
    assert [line.amount for line in lines] == [Decimal(amount) for amount in amounts.split()]
    assert [code for line in lines for code in line.codes] == codes.split()


@pytest.mark.parametrize("level", ["group", "block"])
@pytest.mark.parametrize(
    ("status", "kind"), [("RJCT", Kind.REJECTION), ("ACSC", Kind.ACCEPTANCE), ("ACTC", Kind.PENDING)]
)
def test_a_file_or_its_block_has_a_status(level, status, kind):
    [line] = lines_of(pain002(BATCH, status, level=level, version="10"))
    assert (line.kind, line.message_id, line.end_to_end_id) == (kind, "M-1", "")


def test_a_file_rejected_whole_is_one_line_with_every_reason():
    [line] = lines_of(pain002(BATCH, "RJCT", code="FF01", rejected={Order: "AC01"}))
    assert (line.end_to_end_id, line.codes) == ("", ("FF01", "AC01"))


@pytest.mark.parametrize("version", ["02", "04", "08", "13"])
def test_only_booked_entries_count_and_keep_their_charges(version):
    movements = credit(95, charges=Decimal(5), code="AC04"), credit(7, status="PDNG")
    [line] = lines_of(camt054(*movements, iban=IBAN, version=version))
    assert (line.amount, line.charges, line.codes) == (95, 5, ("AC04",))


def test_what_the_details_of_an_entry_leave_over_is_one_more_line():
    entry = credit(28, details=together(credit(10, "a"), credit(20, "b")).details)
    assert [line.amount for line in lines_of(camt053(entry, iban=IBAN))] == [10, 20, -2]


@pytest.mark.parametrize("line_end", ["\r\n", "\n", ""])
@pytest.mark.parametrize("encoding", ["cp850", "latin-1", "utf-8", "cp500"])
def test_norma_43_is_read_in_any_encoding_with_or_without_line_ends(encoding, line_end):
    words = "PÓLIZA DE MUÑOZ " + "X" * 55 + " R-000001"
    [found] = read_statements(norma43(credit(1, words), iban=IBAN, encoding=encoding, line_end=line_end))
    assert (found.account, found.entries[0].lines[0].text) == (IBAN, words)


def test_a_zip_gives_all_its_files():
    assert [found.format for found in read_statements(zipped(N43, CAMT))] == ["norma43", "camt.053"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "No es una respuesta"),
        (b"<Document><CstmrCdtTrfInitn/></Document>", "No es una respuesta"),
        (CAMT[:-30], "dañado o incompleto"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "DTD"),
        (CAMT.replace(b"10.00", b"10.005"), "10.005"),
        (CAMT.replace(b"2025-03-04", b"2025-13-04"), "BookgDt"),
        (N43.replace(b"00000000001000", b"00000000001001", 1), "no suman"),
        (N43[:-82], "incompleto"),
        (N43.replace(b"\n22", b"\n27", 1), "registro 2"),
        (zipped(CAMT, b"hola"), "0002.txt: No es"),
        (zipped(CAMT)[:-30], "ZIP está dañado"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_or_unknown_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(Refused, match=cause):
        read_statements(content)


def test_a_zip_is_measured_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 5000)
    with pytest.raises(Refused, match="al descomprimirlo"):
        read_statements(zipped(CAMT + b" " * 5000))
