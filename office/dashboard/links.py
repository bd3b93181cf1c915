from typing import Any
from urllib.parse import urlencode

from django.urls import reverse


def page_url(name: str, **query: Any) -> str:
    return reverse(f"admin:{name}") + (f"?{urlencode(query)}" if query else "")


def list_url(model: str, **query: Any) -> str:
    """`model` as in `claims_claim`."""
    return page_url(f"{model}_changelist", **query)
