"""A year's cash by NIF, for the tax return: premiums received and, apart, indemnities paid."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from django.db.models import Case, Exists, F, OuterRef, Q, When

from common.tables.writer import Rows
from ledger.chart import Role
from ledger.models import INDEMNITY_CASH, NOTHING, PREMIUM_CASH, Entry, balance_of
from ledger.reports.table import Table

THRESHOLD = Decimal("3005.06")
HEADER = (
    *("nif", "nombre", "supera_umbral"),
    *(f"{what}{part}" for what in ("primas", "indemnizaciones") for part in ("", "_t1", "_t2", "_t3", "_t4")),
)


@dataclass
class Party:
    nif: str
    name: str
    premiums_by_quarter: list[Decimal] = field(default_factory=lambda: [NOTHING] * 4)
    indemnities_by_quarter: list[Decimal] = field(default_factory=lambda: [NOTHING] * 4)

    @property
    def premiums(self) -> Decimal:
        return sum(self.premiums_by_quarter, NOTHING)

    @property
    def indemnities(self) -> Decimal:
        return sum(self.indemnities_by_quarter, NOTHING)

    @property
    def passes_threshold(self) -> bool:
        return max(abs(self.premiums), abs(self.indemnities)) > THRESHOLD


def yearly_list(year: int) -> list[Party]:
    """By the day when the money moved. What was reversed never did move, so it counts in no year."""
    cash = Entry.objects.standing().filter(kind__in=PREMIUM_CASH + INDEMNITY_CASH, occurred_on__year=year)
    # A holder whose NIF has been corrected is listed under the right one.
    once_the_holders = Entry.objects.filter(holder=OuterRef("holder"), nif=OuterRef("payee_nif"))
    is_holder = Q(payee_name="") | Q(payee_nif=F("nif")) | Q(Exists(once_the_holders))
    named = cash.annotate(
        party_nif=Case(When(is_holder, then="holder__nif"), default="payee_nif"),
        party_name=Case(When(is_holder, then="holder__name"), default="payee_name"),
    )
    groups = named.order_by().values_list("party_nif", "party_name", "occurred_on__quarter")
    parties: dict[str, Party] = {}
    for nif, name, quarter, premiums, indemnities in groups.annotate(
        premiums=balance_of(Role.HOLDER_PREMIUMS), indemnities=balance_of(Role.HOLDER_INDEMNITIES)
    ):
        party = parties.setdefault(nif or name, Party(nif, name))
        party.premiums_by_quarter[quarter - 1] -= premiums
        party.indemnities_by_quarter[quarter - 1] += indemnities
    moved = (it for it in parties.values() if any(it.premiums_by_quarter + it.indemnities_by_quarter))
    return sorted(moved, key=lambda party: (party.nif, party.name))


def yearly_table(year: int, parties: Iterable[Party]) -> Table:
    rows: Rows = (
        (
            *(party.nif, party.name, party.passes_threshold),
            *(party.premiums, *party.premiums_by_quarter, party.indemnities, *party.indemnities_by_quarter),
        )
        for party in parties
    )
    return Table(f"operaciones-{year}", HEADER, rows)
