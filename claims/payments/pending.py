"""Every unpaid balance at a glance, for a page that shows fifty of thousands."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from django.db.models import BooleanField, ExpressionWrapper, F, Q

from claims.engine import ENGINE_VERSION
from claims.models import Settlement
from claims.models.settlements import reference_of
from claims.payments.accounts import holders_with_changes
from claims.payments.balances import Balance, balances, seal_of
from policies.models import Declaration
from tariffs.services.rulebooks import current_versions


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
    """By policy number. A balance is built, with its case, only where something is known to have changed.

    A write that raised no revision goes unseen here, and is caught by `balances` when paying.
    """
    as_approved = Q(
        declaration_revision=F("declaration__revision"),
        version__in=[version.pk for version in current_versions().values()],
        engine_version=ENGINE_VERSION,
        declaration__state=Declaration.State.IN_FORCE,
        declaration__holder__iban__gt="",
        declaration__beneficiary=None,
        is_live=True,
    )
    unpaid = Settlement.objects.filter(state=Settlement.State.APPROVED).order_by(
        "declaration__number", "number"
    )
    rows = unpaid.values_list(
        *("declaration", "number", "amount_due", ExpressionWrapper(as_approved, BooleanField())),
        *("declaration__holder", "declaration__holder__name", "declaration__holder__iban"),
    )
    by_declaration = defaultdict(list)
    for row in rows:
        by_declaration[row[0]].append(row)

    plain, changed_holders = {}, holders_with_changes()
    for pk, settlements in by_declaration.items():
        *_netted, is_as_approved, holder, name, iban = settlements[-1]
        if is_as_approved and holder not in changed_holders:
            amount = sum([due for _pk, _number, due, *_rest in settlements], Decimal(0))
            references = [reference_of(number) for _pk, number, *_rest in settlements]
            plain[pk] = PendingPayment(pk, amount, seal_of(references, amount, name, iban), is_held=False)
    doubtful = summed_up(balances(by_declaration.keys() - plain.keys()))
    found = plain | {payment.declaration_id: payment for payment in doubtful}
    return [found[pk] for pk in by_declaration if pk in found]
