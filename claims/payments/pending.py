"""Every unpaid balance at a glance, for a page that shows fifty of thousands."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from claims.models import Settlement
from claims.models.settlements import reference_of
from claims.payments.balances import Balance, netted, seal_of
from claims.payments.holds import holds_of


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
    """By policy number. It reads rows, because thousands of records would take seconds to build."""
    unpaid = Settlement.objects.filter(state=Settlement.State.APPROVED)
    rows = unpaid.order_by("declaration__number", "number").values_list(
        "declaration", "number", "amount_due", "declaration__holder__name", "declaration__holder__iban"
    )
    pledged = unpaid.exclude(declaration__beneficiary=None).values_list("declaration", flat=True)
    seals = {balance.declaration.pk: balance.seal for balance in netted(list(pledged))}
    amounts = {}
    for pk, group in groupby(rows, itemgetter(0)):
        _ids, numbers, dues, names, ibans = zip(*group, strict=True)
        amounts[pk] = sum(dues, Decimal(0))
        if pk not in seals:
            seals[pk] = seal_of(list(map(reference_of, numbers)), amounts[pk], names[0], ibans[0])
    holds = holds_of([pk for pk, amount in amounts.items() if amount > 0], trust_revisions=True)
    return [PendingPayment(pk, amount, seals[pk], pk in holds) for pk, amount in amounts.items()]
