"""The premium that a season's policies are known to have paid, and their loss ratio."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from common.exact import rounded
from common.lookups import Among, Ids
from ledger.chart import Role
from ledger.models import Entry, balance_of
from office.dashboard.scope import Scope
from policies.models import Declaration, Receipt


@dataclass(frozen=True)
class LossRatio:
    policies: int
    premium: Decimal
    indemnity: Decimal
    illustrative: bool

    @property
    def pct(self) -> Decimal | None:
        return rounded(100 * Fraction(self.indemnity) / Fraction(self.premium), 1) if self.premium else None


def priced(scope: Scope) -> QuerySet[Declaration]:
    """A policy loaded from a file has no receipt, so its premium is unknown."""
    return Declaration.objects.in_force().filter(scope.covers(""), has_known_premium("pk"))


def paid_receipts() -> QuerySet[Receipt]:
    return Receipt.objects.filter(state=Receipt.State.PAID).order_by()


def has_known_premium(policy: str = "declaration") -> Q:
    """`policy` is the field that holds the policy's id."""
    return Q(Exists(paid_receipts().filter(kind=Receipt.Kind.PREMIUM, declaration=OuterRef(policy))))


def premiums_by_policy(ids: Iterable[int]) -> dict[int, Decimal]:
    totals = _booked_premiums(ids).values_list("declaration").annotate(net=balance_of(Role.PREMIUMS))
    return {policy: -net for policy, net in totals}


def loss_ratio(policies: Ids, indemnity: Decimal) -> LossRatio:
    """`indemnity` is that of those of the policies whose premium is known."""
    is_premium = Q(receipt__kind=Receipt.Kind.PREMIUM)
    entries = _booked_premiums(policies).filter(is_premium | has_known_premium())
    paid = entries.aggregate(
        policies=Count("pk", filter=is_premium),
        net=balance_of(Role.PREMIUMS),
        unofficial=Count("pk", filter=Q(receipt__unofficial=True)),
    )
    return LossRatio(paid["policies"], -paid["net"], indemnity, bool(paid["unofficial"]))


def _booked_premiums(policies: Iterable[int] | Ids) -> QuerySet[Entry]:
    """One entry for each paid receipt."""
    entries = Entry.objects.standing().filter(Among("declaration", policies), kind=Entry.Kind.PREMIUM)
    return entries.filter(receipt__state=Receipt.State.PAID).order_by()
