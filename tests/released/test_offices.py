"""An office saved by a release opens whole today. Whatever is expected was recorded by that release."""

import hashlib
import html
import io
import pickle
import re
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import pytest
from django.db import connection
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from claims.engine import ENGINE_VERSION
from common import formats
from tariffs.shipped import shipped_plans
from tests.released.offices import RELEASES, recorded_facts
from tests.support.installation import Installation

pytestmark = pytest.mark.database

PAGES = {
    "settlements": "/admin/claims/settlement/{}/",
    "actas": "/admin/claims/inspection/{}/",
    "receipts": "/admin/policies/receipt/{}/",
    "tariffs": "/admin/tariffs/planversion/{}/",
}


def address(kind, pk, ending=""):
    return PAGES[kind].format(pk) + ending


def to_print(then):
    """Of the records with no PDF yet, the fullest of each sort, since each takes a second to render."""

    def fullest(kind, part, wanted):
        unprinted = {pk: record for pk, record in then[kind].items() if not record["pdf"] and wanted(record)}
        return kind, max(unprinted, key=lambda pk: len(unprinted[pk][part]))

    return [
        fullest("settlements", "lines", lambda settlement: settlement["number"]),
        fullest("actas", "damages", lambda acta: acta["kind"] == "final"),
    ]


def summarised(then):
    """The oldest tariff and the two newest, since a version's summary is a large page."""
    oldest, *_, newer, newest = then["tariffs"]
    return [oldest, newer, newest]


def kept(then):
    kinds = ("settlements", "actas", "receipts")
    return [(kind, pk) for kind in kinds for pk, record in then[kind].items() if record["pdf"]]


def sheets_of(workbook):
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def exported_version(then, sheets):
    code, _name, number, _digest = sheets["Plan"][1]
    return next(pk for pk, it in then["tariffs"].items() if (it["plan"], it["number"]) == (code, int(number)))


@pytest.fixture(scope="module", params=RELEASES, ids=lambda release: release.name)
def opened(request, tmp_path_factory):
    release, folder = request.param, tmp_path_factory.mktemp("released")
    then = recorded_facts(release, connection.vendor)
    workbook = release / "plan.xlsx"
    sheets = sheets_of(workbook.read_bytes())
    addresses = [
        *(address(kind, pk) for kind in ("settlements", "actas") for pk in then[kind]),
        *(address("tariffs", pk) for pk in summarised(then)),
        *(address("tariffs", pk, "tables/terms/") for pk in then["tariffs"]),
        *(address(kind, pk, "pdf/") for kind, pk in (*kept(then), *to_print(then))),
        address("tariffs", exported_version(then, sheets), "export/"),
    ]
    with Installation(folder) as installed:
        installed.run("restore", release / f"{connection.vendor}.zip")
        installed.run("setup")
        arguments = (addresses, str(workbook), str(folder / "report"))
        installed.python(f"from tests.released.walk import walk; walk(*{arguments!r})")
    return SimpleNamespace(then=then, sheets=sheets, seen=pickle.loads((folder / "report").read_bytes()))


def fetched(opened, *where):
    status, content = opened.seen["responses"][address(*where)]
    assert status == 200, address(*where)
    return content


def page_text(opened, *where):
    """With what its boxes hold, since a draft tariff opens as a form."""
    page = re.sub(r'<input[^>]* value="([^"]*)"[^>]*>', r" \1 ", fetched(opened, *where).decode())
    return html.unescape(re.sub(r"<[^>]*>", " ", page))


def pdf_text(content):
    return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)


def lacking(text, phrases):
    """Whole phrases only: 0,00 € is not found in 10,00 €."""
    text = " ".join(text.split())
    patterns = {phrase: rf"(?<![\d.,]){re.escape(' '.join(phrase.split()))}" for phrase in phrases}
    return [phrase for phrase, pattern in patterns.items() if not re.search(pattern, text)]


def phrases_of(kind, record):
    if kind == "actas":
        return [
            record["holder"],
            record["policy"],
            *(formats.percent(Fraction(p)) for p in record["damages"]),
        ]
    paid = [net for *_, net in record["lines"] if Decimal(net)]
    reference = [f"L-{record['number']:06}"] if record["number"] else []
    return [record["holder"], *reference, *map(formats.euros, (record["net"], *paid))]


def test_no_row_or_file_is_lost(opened):
    then, now = opened.then, opened.seen["facts"]

    assert {
        table: rows for table, rows in then["tables"].items() if now["tables"].get(table, -1) < rows
    } == {}
    assert {name: now["files"].get(name) for name in then["files"]} == then["files"]


@pytest.mark.parametrize("kind", PAGES)
def test_every_record_is_as_the_release_stored_it(opened, kind):
    assert opened.then[kind]
    for pk, record in opened.then[kind].items():
        now = opened.seen["facts"][kind][pk]
        assert {name: now[name] for name in record} == record, pk


def test_rolled_plans_get_todays_rows_as_drafts_and_an_open_draft_is_left_alone(opened):
    then, now = opened.then["tariffs"], opened.seen["facts"]["tariffs"]
    added = {(it["plan"] in shipped_plans(), it["state"]) for pk, it in now.items() if pk not in then}

    assert added <= {(True, "published"), (False, "draft")}
    assert opened.seen["unlike_shipped"] == {it["plan"] for it in then.values() if it["state"] == "draft"}


def test_opening_and_printing_move_no_amount(opened):
    for pk, settlement in opened.then["settlements"].items():
        now = opened.seen["facts_at_the_end"]["settlements"][pk]
        for name in ("number", "net", "amount_due", "lines", "explanation"):
            assert now[name] == settlement[name], (pk, name)


def test_verify_finds_nothing_altered_or_missing(opened):
    approved = [settlement for settlement in opened.then["settlements"].values() if settlement["number"]]
    excused = {
        f"OTRO MOTOR\tLiquidación L-{settlement['number']:06}"
        for settlement in approved
        if settlement["engine"] != ENGINE_VERSION
    }
    *findings, summary = opened.seen["verify"]

    assert [finding for finding in findings if finding.rpartition("\t")[0] not in excused] == []
    assert summary == f"Liquidaciones aprobadas: {len(approved)}. Discrepancias: {len(findings)}."


def test_upgrading_books_what_was_approved_collected_and_paid(opened):
    approved = sum(Decimal(it["amount_due"]) for it in opened.then["settlements"].values() if it["number"])
    booked, sent = opened.seen["booked"], opened.seen["sent"]

    assert booked["indemnities"] == approved > 0
    assert booked["holder_indemnities"] == sent - approved
    assert booked["bank"] == opened.seen["collected"] - sent


@pytest.mark.parametrize("kind", ["settlements", "actas"])
def test_every_page_shows_its_stored_figures(opened, kind):
    for pk, record in opened.then[kind].items():
        assert lacking(page_text(opened, kind, pk), phrases_of(kind, record)) == [], pk


def test_every_tariff_opens_with_its_minimums_and_deductibles(opened):
    for pk, tariff in opened.then["tariffs"].items():
        figures = [" ".join(pair) for pair in tariff["terms"] if all(map(str.isdigit, pair))]

        assert figures
        assert lacking(page_text(opened, "tariffs", pk, "tables/terms/"), figures) == [], pk


def test_a_tariff_opens_with_its_summary(opened):
    for pk in summarised(opened.then):
        assert "{plan} v{number}".format(**opened.then["tariffs"][pk]) in page_text(opened, "tariffs", pk)


def test_a_record_that_was_never_printed_prints_its_stored_figures(opened):
    for kind, pk in to_print(opened.then):
        text = pdf_text(fetched(opened, kind, pk, "pdf/"))
        assert lacking(text, phrases_of(kind, opened.then[kind][pk])) == [], (kind, pk)


def test_a_kept_pdf_is_served_byte_for_byte(opened):
    assert kept(opened.then)
    for kind, pk in kept(opened.then):
        served = hashlib.sha256(fetched(opened, kind, pk, "pdf/")).hexdigest()
        assert served == opened.then["files"][opened.then[kind][pk]["pdf"]], (kind, pk)


def test_a_tariff_exports_every_column_that_the_release_exported(opened):
    def columns(sheets):
        return {
            (name, title): cells for name, rows in sheets.items() for title, *cells in zip(*rows, strict=True)
        }

    version = exported_version(opened.then, opened.sheets)
    now = columns(sheets_of(fetched(opened, "tariffs", version, "export/")))

    for column, cells in columns(opened.sheets).items():
        assert now.get(column) == cells, column


def test_the_workbook_of_the_release_imports_as_the_rows_that_it_came_from(opened):
    exported = opened.then["tariffs"][exported_version(opened.then, opened.sheets)]

    def rows_of_draft(facts):
        versions = facts["tariffs"].values()
        return next(it["rows"] for it in versions if (it["plan"], it["state"]) == (exported["plan"], "draft"))

    assert rows_of_draft(opened.then) != exported["rows"]
    assert rows_of_draft(opened.seen["facts_at_the_end"]) == exported["rows"], opened.seen["import"]
    assert "Impide publicar" not in opened.seen["import"]
