"""One box that finds a policy by whatever the caller has at hand."""

from django.db.models import QuerySet

from common.search import search
from policies.models import Declaration

_SEARCHED = ("number", "holder__name", "holder__nif", "parcels__sigpac")


def find_policies(text: str) -> QuerySet[Declaration]:
    """Policies in force, by number, NIF, SIGPAC reference, or words of the name with or without accents."""
    policies = Declaration.objects.in_force().select_related("holder", "plan")
    if not text.strip():
        return policies.none()
    return search(policies, _SEARCHED, text).order_by("-cover_from", "number")
