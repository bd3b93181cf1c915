"""Premium to give back, which goes in the same batches as indemnities."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from claims.payments.accounts import account_holds
from claims.payments.balances import seal_of
from claims.payments.holds import cancelled_premium_holds, clearing_holds, manual_holds
from common.lookups import Among
from policies.models import Charge, Debit, Declaration, Holder, Receipt


@dataclass(frozen=True)
class Refund:
    charge: Charge
    holds: list[str]

    @property
    def declaration(self) -> Declaration:
        return self.charge.receipt.declaration

    @property
    def payee(self) -> Holder:
        return self.declaration.holder

    @property
    def amount(self) -> Decimal:
        return -self.charge.amount

    @property
    def documents(self) -> list[Receipt]:
        return [self.charge.receipt]

    @property
    def box(self) -> str:
        return f"r{self.charge.pk}"

    @property
    def goes_in_a_batch(self) -> bool:
        return not self.holds

    @property
    def seal(self) -> str:
        return seal_of([self.charge.short_name], self.amount, self.payee.name, self.payee.iban)


def refunds_due() -> QuerySet[Charge]:
    due = Charge.objects.due().filter(amount__lt=0).select_related("receipt__declaration__holder")
    return due.defer("receipt__quote", "receipt__particulars").order_by("pk")


def refunds(charge_ids: Collection[int] | None = None) -> list[Refund]:
    """Of these charges, or all that are due."""
    due = list(refunds_due() if charge_ids is None else refunds_due().filter(Among("pk", charge_ids)))
    held = _policy_holds(due)
    accounts = account_holds([charge.receipt.declaration.holder for charge in due])
    return [
        Refund(charge, held[charge.receipt.declaration_id] + of_account + _surplus_holds(charge))
        for charge, of_account in zip(due, accounts, strict=True)
    ]


def _surplus_holds(refund: Charge) -> list[str]:
    if refund.position != Charge.SURPLUS:
        return []
    return clearing_holds(Debit.objects.filter(charge__receipt=refund.receipt_id))


def _policy_holds(due: Sequence[Charge]) -> dict[int, list[str]]:
    ids, held = {charge.receipt.declaration_id for charge in due}, defaultdict(list)
    for pk, reason in (*manual_holds(ids), *cancelled_premium_holds(ids)):
        held[pk].append(reason)
    unpaid = Charge.objects.due().filter(
        Among("receipt__declaration", ids), receipt__kind=Receipt.Kind.PREMIUM, position=1
    )
    for pk in unpaid.values_list("receipt__declaration", flat=True):
        held[pk].append(_("No se abona un extorno mientras la prima no esté cobrada."))
    return held
