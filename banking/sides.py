"""Transfers and debits behind one face, since the bank answers for both in the same way."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet

from banking.models import BankLine
from claims.models import PaymentBatch, Transfer
from claims.payments import returns
from policies.models import Debit, DebitBatch, Declaration
from policies.services import reversals
from policies.services.collection import RECORD, record_return
from policies.services.debits import DEBIT

Order = Transfer | Debit
Batch = PaymentBatch | DebitBatch


@dataclass(frozen=True)
class Side:
    order_model: Any
    batch_model: Any
    comes_in: bool
    day_field: str
    policy_path: str
    """From an order to its declaration."""
    batch_permission: str
    return_permission: str
    cancel: Callable[..., Any]
    restore: Callable[..., Any]

    def orders(self, batch: Batch) -> QuerySet[Any]:
        return self.order_model.objects.filter(batch=batch)

    def day(self, batch: Batch) -> date:
        return getattr(batch, self.day_field)

    def is_executed_by(self, line: BankLine) -> bool:
        """Otherwise the line sends it back."""
        return line.is_credit == self.comes_in if line.is_movement else line.kind == line.Kind.ACCEPTANCE


TRANSFERS = Side(
    Transfer,
    PaymentBatch,
    comes_in=False,
    day_field="execution_on",
    policy_path="declaration",
    batch_permission=returns.PAY,
    return_permission=returns.RETURN,
    cancel=returns.cancel_batch,
    restore=returns.restore_batch,
)
DEBITS = Side(
    Debit,
    DebitBatch,
    comes_in=True,
    day_field="collection_on",
    policy_path="charge__receipt__declaration",
    batch_permission=DEBIT,
    return_permission=RECORD,
    cancel=reversals.cancel_debit_batch,
    restore=reversals.restore_debit_batch,
)
SIDES = (TRANSFERS, DEBITS)


def side_of(record: Order | Batch) -> Side:
    return TRANSFERS if isinstance(record, Transfer | PaymentBatch) else DEBITS


def batch_of(record: Any) -> Batch:
    return getattr(record, "batch", record)


def policies_of(record: Order | Batch) -> QuerySet[Declaration]:
    side = side_of(record)
    orders = side.order_model.objects.filter(**{"pk" if isinstance(record, Order) else "batch": record.pk})
    return Declaration.objects.filter(pk__in=orders.values(side.policy_path)).order_by("pk")


def send_back(order: Order, *, reason: str, code: str, on: date, by: User | None) -> None:
    if isinstance(order, Transfer):
        returns.return_transfer(transfer=order, reason=reason, code=code, returned_on=on, by=by)
    else:
        record_return(charge=order.charge, reason=reason, code=code, returned_on=on, by=by)


def undo_send_back(order: Order, *, reason: str, by: User | None) -> None:
    if isinstance(order, Transfer):
        returns.undo_return(transfer=order, reason=reason, by=by)
    else:
        reversals.undo_debit_return(charge=order.charge, reason=reason, by=by)
