"""The premium that a season's policies are known to have paid, and their loss ratio."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from django.db.models import Q, QuerySet, Sum
from django.db.models.fields.json import KT

from claims.models import Settlement
from common.exact import rounded, to_cents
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
    paid = Receipt.objects.filter(kind=Receipt.Kind.PREMIUM, state=Receipt.State.PAID)
    return Declaration.objects.in_force().filter(scope.covers(""), pk__in=paid.values("declaration"))


def net_premiums(policies: Q) -> tuple[dict[int, Decimal], bool]:
    """By policy, and whether any rests on unofficial figures. `policies` is a condition on receipts."""
    receipts = Receipt.objects.filter(policies, state=Receipt.State.PAID).order_by()
    whole = Q(kind__in=[Receipt.Kind.PREMIUM, Receipt.Kind.COMPLEMENTARY])
    premiums: dict[int, Decimal] = defaultdict(Decimal)
    for policy, net in receipts.filter(whole).values_list("declaration", KT("quote__net_premium")):
        premiums[policy] += Decimal(net)
    # An adjustment or a refund is of the holder's part, and moves the premium in the same proportion.
    for policy, amount, net, quoted in receipts.exclude(whole).values_list(
        "declaration", "amount", KT("quote__net_premium"), KT("quote__holder_pays")
    ):
        if Fraction(quoted):
            premiums[policy] += to_cents(Fraction(net) * Fraction(amount) / Fraction(quoted))
    return premiums, receipts.filter(quote__unofficial__0__isnull=False).exists()


def loss_ratio(scope: Scope) -> LossRatio:
    known = Q(declaration__in=priced(scope))
    premiums, illustrative = net_premiums(known)
    indemnity = Settlement.objects.filter(known, is_live=True).aggregate(net=Sum("net"))["net"]
    nothing = Decimal("0.00")
    return LossRatio(len(premiums), sum(premiums.values(), nothing), indemnity or nothing, illustrative)
