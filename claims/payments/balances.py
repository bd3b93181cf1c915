"""What each declaration is owed or owes."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import QuerySet

from claims.models import Settlement
from claims.payments.accounts import Payee
from claims.payments.holds import holds_of
from common.fingerprints import digest_of
from common.importing.batch import batches
from common.lookups import Among
from policies.models import Declaration

_PER_QUERY = 500
_READ = (
    *("number", "state", "amount_due", "payment_due_on", "declaration__number", "declaration__state"),
    *(f"declaration__{payee}__{name}" for payee in ("holder", "beneficiary") for name in ("name", "iban")),
)


@dataclass
class Balance:
    """All of a declaration's approved, unpaid settlements, netted."""

    declaration: Declaration
    settlements: list[Settlement]
    holds: list[str] = field(default_factory=list)

    @cached_property
    def amount(self) -> Decimal:
        """Negative, the holder owes it."""
        return sum((settlement.amount_due for settlement in self.settlements), Decimal(0))

    @cached_property
    def payee(self) -> Payee:
        beneficiary = getattr(self.declaration, "beneficiary", None)
        return beneficiary if beneficiary and self.amount > 0 else self.declaration.holder

    @property
    def references(self) -> str:
        return ", ".join(settlement.reference for settlement in self.settlements)

    @property
    def due_on(self) -> date | None:
        return min(filter(None, (settlement.payment_due_on for settlement in self.settlements)), default=None)

    @property
    def goes_in_a_batch(self) -> bool:
        return self.amount >= 0 and not self.holds

    @property
    def seal(self) -> str:
        references = [settlement.reference for settlement in self.settlements]
        return seal_of(references, self.amount, self.payee.name, self.payee.iban)


def unpaid_declarations() -> QuerySet[Settlement, int]:
    """Their ids, in order."""
    unpaid = Settlement.objects.filter(state=Settlement.State.APPROVED)
    return unpaid.order_by("declaration_id").values_list("declaration", flat=True).distinct()


def balances(declaration_ids: Iterable[int] | None = None, *, trust_revisions: bool = False) -> list[Balance]:
    """Of the given declarations, or of all, leaving out those with nothing unpaid. See `holds_of`."""
    if declaration_ids is None:
        declaration_ids = unpaid_declarations()
    ids = sorted(set(declaration_ids))
    return [balance for batch in batches(ids, _PER_QUERY) for balance in _balances_of(batch, trust_revisions)]


def seal_of(references: list[str], amount: Decimal, payee: str, iban: str) -> str:
    """Changes with anything that a manager checks before releasing a balance."""
    return digest_of([", ".join(references), amount, payee, iban])[:20]


def _balances_of(ids: Collection[int], trust_revisions: bool) -> list[Balance]:
    found = netted(ids)
    owed = [balance.declaration.pk for balance in found if balance.amount > 0]
    holds = holds_of(owed, trust_revisions=trust_revisions)
    for balance in found:
        balance.holds = holds.get(balance.declaration.pk, [])
    return found


def netted(declaration_ids: Collection[int]) -> list[Balance]:
    """Only to show them: nothing that may hold them back has been looked into."""
    approved = Settlement.objects.filter(
        Among("declaration", declaration_ids), state=Settlement.State.APPROVED
    )
    found: dict[int, Balance] = {}
    related = approved.select_related("declaration__holder", "declaration__beneficiary")
    for settlement in related.only(*_READ).order_by("declaration__number", "number"):
        balance = found.setdefault(settlement.declaration_id, Balance(settlement.declaration, []))
        balance.settlements.append(settlement)
    return list(found.values())
