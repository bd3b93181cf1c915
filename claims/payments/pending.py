"""Every unpaid balance at a glance, for a page that shows fifty of thousands."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from claims.models import Settlement
from claims.models.settlements import reference_of
from claims.payments.balances import Balance, balances, irregular_declarations, seal_of
from claims.payments.holds import holds_of
from policies.models import Declaration


class PendingPayment(NamedTuple):
    """What a `Balance` comes to."""

    declaration_id: int
    amount: Decimal
    seal: str
    is_held: bool

    @property
    def goes_in_a_batch(self) -> bool:
        return self.amount >= 0 and not self.is_held


def summed_up(found: Iterable[Balance]) -> list[PendingPayment]:
    return [PendingPayment(each.declaration.pk, each.amount, each.seal, bool(each.holds)) for each in found]


def pending_payments() -> list[PendingPayment]:
    """The unusual ones first, then by policy number. It reads rows, as thousands of records take seconds."""
    unpaid = Settlement.objects.filter(
        state=Settlement.State.APPROVED, declaration__state=Declaration.State.IN_FORCE
    )
    pledged = unpaid.exclude(declaration__beneficiary=None).values_list("declaration", flat=True)
    unusual = {*pledged, *irregular_declarations()}
    rows = unpaid.order_by("declaration__number", "number").values_list(
        "declaration", "number", "amount_due", "declaration__holder__name", "declaration__holder__iban"
    )
    usual = {}
    for pk, group in groupby(rows, itemgetter(0)):
        if pk not in unusual:
            _ids, numbers, dues, names, ibans = zip(*group, strict=True)
            amount = sum(dues, Decimal(0))
            usual[pk] = amount, seal_of(list(map(reference_of, numbers)), amount, names[0], ibans[0])
    holds = holds_of([pk for pk, (amount, _seal) in usual.items() if amount > 0], trust_revisions=True)
    return [
        *summed_up(balances(unusual, trust_revisions=True)),
        *(PendingPayment(pk, amount, seal, pk in holds) for pk, (amount, seal) in usual.items()),
    ]
