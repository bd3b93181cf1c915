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
    """By policy number. It reads rows, because thousands of records would take seconds to build."""
    unpaid = Settlement.objects.filter(
        state=Settlement.State.APPROVED, declaration__state=Declaration.State.IN_FORCE
    )
    pledged = unpaid.exclude(declaration__beneficiary=None).values_list("declaration", flat=True)
    unusual = {*pledged, *irregular_declarations()}
    rows = unpaid.order_by("declaration_id", "number").values_list(
        *("declaration", "number", "amount_due", "declaration__number"),
        *("declaration__holder__name", "declaration__holder__iban"),
    )
    usual = {}
    for pk, group in groupby(rows, itemgetter(0)):
        if pk not in unusual:
            _ids, numbers, dues, policies, names, ibans = zip(*group, strict=True)
            amount, references = sum(dues, Decimal(0)), list(map(reference_of, numbers))
            usual[pk] = policies[0], amount, seal_of(references, amount, names[0], ibans[0])
    holds = holds_of(
        [pk for pk, (_policy, amount, _seal) in usual.items() if amount > 0], trust_revisions=True
    )
    pending = [
        (policy, PendingPayment(pk, amount, seal, pk in holds))
        for pk, (policy, amount, seal) in usual.items()
    ]
    found = balances(unusual, trust_revisions=True)
    pending += zip((balance.declaration.number for balance in found), summed_up(found), strict=True)
    return [payment for _policy, payment in sorted(pending, key=itemgetter(0))]
