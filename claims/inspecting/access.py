from django.contrib.auth.models import AnonymousUser, User
from django.db.models import QuerySet

from claims.models import Claim


def claims_visible_to(user: User | AnonymousUser) -> QuerySet[Claim]:
    """Every page, photo and PDF of an inspection is reached through these."""
    if user.has_perm("claims.view_claim"):
        return Claim.objects.all()
    if user.has_perm("claims.inspect_claim"):
        return Claim.objects.filter(adjuster=user.pk)
    return Claim.objects.none()
