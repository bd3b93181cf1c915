"""Searching by a SIGPAC reference, in any of its forms."""

import re
from dataclasses import replace

from django.db.models import Q

from common.problems import Refused
from parcels.sigpac import SigpacReference

_FRAGMENT = re.compile(r"[0-9]*(?::[0-9]*)+")


def at_reference(path: str, text: str) -> Q:
    """Either side may name a whole parcel, which takes in its recintos. A fragment needs a colon."""
    try:
        reference = SigpacReference.parse(text)
    except Refused:
        if _FRAGMENT.fullmatch(text):
            return Q((f"{path}__contains", text))
        raise
    whole = str(replace(reference, recinto=None))
    if reference.recinto:
        return Q((f"{path}__in", [whole, str(reference)]))
    return Q((path, whole)) | Q((f"{path}__startswith", f"{whole}:"))
