import hashlib
from typing import Any

import orjson
from django.db.models import Model


def digest_of(data: Any) -> str:
    return hashlib.sha256(
        orjson.dumps(data, default=str, option=orjson.OPT_SORT_KEYS | orjson.OPT_NON_STR_KEYS)
    ).hexdigest()


def fingerprint(record: Model) -> str:
    """Changes whenever an editable field of the stored record does: the version that an editor saw."""
    names = [field.attname for field in record._meta.concrete_fields if field.editable]
    return digest_of(type(record)._base_manager.filter(pk=record.pk).values_list(*names).first())
