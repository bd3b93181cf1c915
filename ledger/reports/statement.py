"""A holder's two accounts, entry by entry. A positive balance is what the holder owes."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from ledger.chart import HOLDER_ROLES, Role
from ledger.models import NOTHING, Entry, balance_of
from ledger.reports.table import Table
from policies.models import Holder

HEADER = (
    "asiento",
    "fecha",
    "concepto",
    "poliza",
    "documento",
    "referencia_bancaria",
    "debe",
    "haber",
    "saldo",
)


@dataclass(frozen=True)
class StatementLine:
    entry: Entry
    debit: Decimal
    credit: Decimal
    balance: Decimal


def statement_of(holder: Holder) -> list[StatementLine]:
    lines, balance = [], NOTHING
    for entry in holder.entries.order_by("booked_on", "pk"):
        debit, credit = (entry.amount, NOTHING) if entry.debit in HOLDER_ROLES else (NOTHING, entry.amount)
        balance += debit - credit
        lines.append(StatementLine(entry, debit, credit, balance))
    return lines


def balances_of(holder: Holder) -> dict[str, Decimal]:
    return holder.entries.aggregate(
        premiums=balance_of(Role.HOLDER_PREMIUMS), indemnities=balance_of(Role.HOLDER_INDEMNITIES)
    )


def statement_table(lines: Iterable[StatementLine]) -> Table:
    rows = (
        (
            *(line.entry.pk, line.entry.booked_on, line.entry.concept, line.entry.policy),
            *(line.entry.document, line.entry.bank_reference, line.debit, line.credit, line.balance),
        )
        for line in lines
    )
    return Table("extracto", HEADER, rows)
