import hashlib
import json
from typing import Any

from django.db.models import Model


def digest_of(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True, default=str).encode()).hexdigest()


def fingerprint(record: Model) -> str:
    """Changes whenever an editable field of the stored record does: the version that an editor saw."""
    names = [field.attname for field in record._meta.concrete_fields if field.editable]
    return digest_of(type(record)._base_manager.filter(pk=record.pk).values_list(*names).first())
