"""The premium that a season's policies are known to have paid, and their loss ratio."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Sum

from claims.models import Settlement
from common.exact import rounded
from config.dashboard.scope import Scope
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
    paid = paid_receipts().filter(kind=Receipt.Kind.PREMIUM)
    return Declaration.objects.in_force().filter(scope.covers(""), pk__in=paid.values("declaration"))


def paid_receipts() -> QuerySet[Receipt]:
    return Receipt.objects.filter(state=Receipt.State.PAID).order_by()


def loss_ratio(scope: Scope) -> LossRatio:
    premiums = paid_receipts().filter(kind=Receipt.Kind.PREMIUM)
    of_the_season = Q(scope.covers(), declaration__state=Declaration.State.IN_FORCE)
    is_premium = Q(kind=Receipt.Kind.PREMIUM)
    known = is_premium | Exists(premiums.filter(declaration=OuterRef("declaration")))
    paid = (
        paid_receipts()
        .filter(of_the_season, known)
        .aggregate(
            policies=Count("pk", filter=is_premium),
            net=Sum("net_premium"),
            unofficial=Count("pk", filter=Q(unofficial=True)),
        )
    )
    live = Settlement.objects.filter(
        of_the_season, is_live=True, declaration__in=premiums.values("declaration")
    )
    indemnity = live.aggregate(net=Sum("net"))["net"]
    nothing = Decimal("0.00")
    return LossRatio(paid["policies"], paid["net"] or nothing, indemnity or nothing, bool(paid["unofficial"]))
