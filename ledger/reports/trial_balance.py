"""Each account's debits and credits between two dates. A positive balance is a debit."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q, Sum

from ledger.accounts import accounts_by_role
from ledger.models import NOTHING, Account, Entry
from ledger.reports.table import Table

HEADER = ("cuenta", "nombre", "saldo_inicial", "debe", "haber", "saldo_final")


@dataclass
class AccountTotals:
    account: Account
    opening: Decimal = NOTHING
    debit: Decimal = NOTHING
    credit: Decimal = NOTHING

    @property
    def closing(self) -> Decimal:
        return self.opening + self.debit - self.credit


def trial_balance(since: date | None = None, until: date | None = None) -> list[AccountTotals]:
    totals = {role: AccountTotals(account) for role, account in accounts_by_role().items()}
    is_earlier = Q(booked_on__lt=since or date.min)
    pairs = Entry.objects.between(until=until).order_by().values_list("debit", "credit")
    for debit, credit, earlier, within in pairs.annotate(
        earlier=Sum("amount", filter=is_earlier, default=NOTHING),
        within=Sum("amount", filter=~is_earlier, default=NOTHING),
    ):
        totals[debit].opening += earlier
        totals[credit].opening -= earlier
        totals[debit].debit += within
        totals[credit].credit += within
    return list(totals.values())


def trial_balance_table(totals: Iterable[AccountTotals]) -> Table:
    rows = ((it.account.code, it.account.name, it.opening, it.debit, it.credit, it.closing) for it in totals)
    return Table("sumas-y-saldos", HEADER, rows)
