"""The records that a line names."""

import re
from functools import cached_property
from typing import Any

from django.db.models import Q

from banking import tokens
from banking.models import BankLine
from banking.sides import SIDES, Batch, Order
from claims.models import Settlement
from policies.models import Charge, Declaration, Receipt

_FILE_IDS = re.compile(rb"<(?:MsgId|PmtInfId)>([^<]+)<")
_HEAD = 8192


def words_of(line: BankLine) -> str:
    return f"{line.end_to_end_id} {line.text}"


def named_orders(text: str) -> list[Order]:
    if not (ids := tokens.order_ids(text)):
        return []
    sent = (side.order_model.objects.filter(end_to_end_id__in=ids, batch__isnull=False) for side in SIDES)
    return [order for orders in sent for order in orders.select_related("batch")]


def named_policies(text: str) -> set[int]:
    """By their own number, or by that of a receipt or a settlement."""
    policies = set(Declaration.objects.filter(number__in=tokens.tokens(text)).values_list("pk", flat=True))
    receipts = Receipt.objects.filter(number__in=tokens.receipts(text))
    settlements = Settlement.objects.filter(number__in=tokens.numbers(text, "L"))
    return policies.union(*(it.values_list("declaration", flat=True) for it in (receipts, settlements)))


def named_charges(text: str, policies: set[int]) -> list[Charge]:
    """Those of the receipts that it names or, with none, of the policies."""
    named = Q()
    for number, position in tokens.receipts(text).items():
        named |= Q(receipt__number=number) & (Q(position=position) if position else Q())
    charges = Charge.objects.filter(named, receipt__declaration__in=policies, amount__gt=0)
    return list(charges.select_related("receipt").defer("receipt__quote", "receipt__particulars"))


class BatchNames:
    """Every batch by the names that the bank knows it by, read once for a whole load."""

    def named_by(self, line: BankLine) -> list[Batch]:
        found = self.found_in(f"{line.message_id} {line.block_id} {words_of(line)}")
        return [model.objects.get(pk=pk) for model, pk in found]

    def found_in(self, text: str) -> set[tuple[Any, int]]:
        return {self._index[name] for name in tokens.tokens(text) if name in self._index}

    @cached_property
    def _index(self) -> dict[str, tuple[Any, int]]:
        return {
            name.upper(): (side.batch_model, batch.pk)
            for side in SIDES
            for batch in side.batch_model.objects.only("message_id", "file")
            for name in ([batch.message_id] if batch.message_id else _names_in_file(batch))
        }


def _names_in_file(batch: Batch) -> list[str]:
    """An older batch did not record them."""
    try:
        with batch.file.open("rb") as file:
            return [name.decode() for name in _FILE_IDS.findall(file.read(_HEAD))]
    except (OSError, ValueError):
        return []
