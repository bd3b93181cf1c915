from django.contrib.auth.models import AnonymousUser, User
from django.db.models import Q, QuerySet

from claims.models import Claim


def visible_to(user: User | AnonymousUser, path: str = "") -> Q:
    """Every page, photo and PDF of an inspection is reached through this. `path` leads to the claim."""
    if user.has_perm("claims.view_claim"):
        return Q()
    if user.has_perm("claims.inspect_claim"):
        return Q((f"{path}adjuster", user.pk))
    return Q(pk__in=[])


def claims_visible_to(user: User | AnonymousUser) -> QuerySet[Claim]:
    return Claim.objects.filter(visible_to(user))
