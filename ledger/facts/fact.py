from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from ledger.chart import Role
from ledger.models import Entry

Kind = Entry.Kind

# What each kind debits and credits. A negative amount swaps them.
_ACCOUNTS = {
    Kind.PREMIUM: (Role.HOLDER_PREMIUMS, Role.PREMIUMS),
    Kind.LEVY: (Role.HOLDER_PREMIUMS, Role.LEVIES),
    Kind.SUBSIDY: (Role.SUBSIDIES, Role.HOLDER_PREMIUMS),
    Kind.COLLECTION: (Role.BANK, Role.HOLDER_PREMIUMS),
    Kind.DEBIT_RETURN: (Role.HOLDER_PREMIUMS, Role.BANK),
    Kind.REFUND: (Role.HOLDER_PREMIUMS, Role.BANK),
    Kind.REFUND_RETURN: (Role.BANK, Role.HOLDER_PREMIUMS),
    Kind.APPROVAL: (Role.INDEMNITIES, Role.HOLDER_INDEMNITIES),
    Kind.CORRECTION: (Role.INDEMNITIES, Role.HOLDER_INDEMNITIES),
    Kind.ADVANCE: (Role.INDEMNITIES, Role.HOLDER_INDEMNITIES),
    Kind.DEDUCTION: (Role.HOLDER_INDEMNITIES, Role.INDEMNITIES),
    Kind.PAYMENT: (Role.HOLDER_INDEMNITIES, Role.BANK),
    Kind.RETURN: (Role.BANK, Role.HOLDER_INDEMNITIES),
    Kind.RECOVERY: (Role.BANK, Role.HOLDER_INDEMNITIES),
    Kind.WRITE_OFF: (Role.WRITE_OFFS, Role.HOLDER_INDEMNITIES),
}


class Fact(NamedTuple):
    """But for `stands`, these are fields of its entry."""

    key: str
    kind: str
    debit: str
    credit: str
    amount: Decimal
    occurred_on: date
    declaration_id: int
    policy: str
    holder_id: int
    nif: str
    stands: bool = True
    receipt_id: int | None = None
    document: str = ""
    bank_reference: str = ""
    payee_nif: str = ""
    payee_name: str = ""


class Policy(NamedTuple):
    pk: int
    number: str
    state: str
    holder_id: int
    nif: str

    def fact(self, kind: Kind, source: str, amount: Decimal, day: date, **details: Any) -> Fact:
        """`source` names its record, as in `transfer:12`. By default it is the present holder's."""
        debit, credit = _ACCOUNTS[kind] if amount > 0 else reversed(_ACCOUNTS[kind])
        details = {"holder_id": self.holder_id, "nif": self.nif, **details}
        return Fact(
            f"{source}:{kind}", kind, debit, credit, abs(amount), day, self.pk, self.number, **details
        )


Policies = Mapping[int, Policy]
