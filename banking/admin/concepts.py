"""What a line is about, for a list of them."""

from collections.abc import Iterable
from typing import Any

from django.db.models import prefetch_related_objects
from django.utils.text import Truncator

from banking.effects import reasons_in_words


def add_concepts(records: Iterable[Any]) -> None:
    """A rejection has no words of its own, so it takes those of its order and its reason."""
    lines = list(records)
    prefetch_related_objects(
        lines, "transfer__declaration", "debit__charge__receipt", "payment_batch", "debit_batch"
    )
    for line in lines:
        parts = (line.order or line.batch, reasons_in_words(line), line.party, line.text)
        line.concept = Truncator(" · ".join(str(part) for part in parts if part)).chars(140)
