"""A final document's PDF is made once, and is the same file for good."""

import hashlib
from collections.abc import Callable
from typing import Any

from django.core.files.base import ContentFile
from django.db import transaction


def kept_pdf(record: Any, name: str, render: Callable[[], bytes]) -> bytes:
    """`record` is of a model with the fields `pdf` and `pdf_digest`."""
    if not record.pdf:
        # Rendered before the lock is taken, because it is slow. Of two made at once, the first is kept.
        record = _keep_first(record, name, render())
    with record.pdf.open("rb") as stored:
        return stored.read()


@transaction.atomic
def _keep_first(record: Any, name: str, content: bytes) -> Any:
    record = type(record).objects.select_for_update(no_key=True).get(pk=record.pk)
    if not record.pdf:
        record.pdf.save(name, ContentFile(content), save=False)
        record.pdf_digest = hashlib.sha256(content).hexdigest()
        record.save(update_fields=["pdf", "pdf_digest"])
    return record
