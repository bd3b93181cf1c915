"""The journal as an accounting program takes it: two lines for each entry, debit first."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.db.models import QuerySet

from common.tables.writer import Value
from ledger.accounts import accounts_by_role
from ledger.models import NOTHING, Entry
from ledger.reports.table import Table

HEADER = (
    *("asiento", "fecha", "cuenta", "concepto", "debe", "haber"),
    *("nif", "poliza", "documento", "referencia_bancaria"),
)
_READ = (
    "pk",
    "booked_on",
    "debit",
    "credit",
    "concept",
    "amount",
    "nif",
    "policy",
    "document",
    "bank_reference",
)


def journal_table(since: date | None = None, until: date | None = None) -> Table:
    return Table("diario", HEADER, lines_of(Entry.objects.between(since, until).order_by("booked_on", "pk")))


def lines_of(entries: QuerySet[Entry]) -> Iterator[Sequence[Value]]:
    accounts = accounts_by_role()
    for number, day, debit, credit, concept, amount, *references in entries.values_list(*_READ).iterator():
        yield (number, day, accounts[debit].code, concept, amount, NOTHING, *references)
        yield (number, day, accounts[credit].code, concept, NOTHING, amount, *references)
