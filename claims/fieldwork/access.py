from django.contrib.auth.models import AnonymousUser, User
from django.db.models import Exists, OuterRef, Q, QuerySet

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


def claims_ever_of(user: User | AnonymousUser) -> QuerySet[Claim]:
    """Those on which the user may leave a signed acta."""
    if not user.has_perm("claims.inspect_claim"):
        return Claim.objects.none()
    earlier = Claim.history.filter(id=OuterRef("pk"), adjuster=user.pk)
    return Claim.objects.filter(Q(adjuster=user.pk) | Exists(earlier))


def actas_visible_to(user: User | AnonymousUser) -> Q:
    """An acta that was kept stays open to its author, whoever has the claim now."""
    by_claim = visible_to(user, "claim__")
    return by_claim and by_claim | Q(kept__author=user.pk, kept__isnull=False)


def kept_visible_to(user: User | AnonymousUser) -> Q:
    return Q() if user.has_perm("claims.view_claim") else Q(author=user.pk)
