"""The journal beside the documents. Booking and verifying both start from it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from operator import attrgetter

from common.lookups import Among
from ledger.facts import facts_of
from ledger.facts.fact import Fact
from ledger.models import Entry

# The policy's number, the NIF and the payee stay as they were, even if they are corrected later.
substance = attrgetter(
    *("kind", "debit", "credit", "amount", "occurred_on"),
    *("declaration_id", "holder_id", "receipt_id", "document", "bank_reference"),
)


@dataclass(frozen=True)
class Difference:
    fact: Fact | None
    """None if its document no longer tells of it."""
    entries: list[Entry]
    """All that were written under its key, oldest first."""

    @property
    def standing(self) -> Entry | None:
        return self.entries[-1] if self.entries and not self.entries[-1].reverses_id else None

    @property
    def is_settled(self) -> bool:
        if self.fact and self.fact.stands:
            return self.standing is not None and substance(self.standing) == substance(self.fact)
        return bool(self.entries) and not self.standing


def differences(declaration_ids: Collection[int]) -> Iterator[Difference]:
    by_key = defaultdict(list)
    first_of_receipt: dict[int | None, Entry] = {}
    for entry in Entry.objects.filter(Among("declaration", declaration_ids)).order_by("pk"):
        by_key[entry.key].append(entry)
        if entry.receipt_id and entry.receipt_id not in first_of_receipt:
            first_of_receipt[entry.receipt_id] = entry
    pairs = []
    for fact in facts_of(declaration_ids):
        # A receipt and its money stay with the holder who was charged, even if the policy moves.
        first = first_of_receipt.get(fact.receipt_id)
        if first and first.holder_id != fact.holder_id:
            fact = fact._replace(holder_id=first.holder_id, nif=first.nif)
        pairs.append(Difference(fact, by_key.pop(fact.key, [])))
    pairs += (Difference(None, entries) for entries in by_key.values())
    return (pair for pair in pairs if not pair.is_settled)
