from django.contrib.auth.models import AnonymousUser, User
from django.core.exceptions import PermissionDenied


def require_permission(user: User | AnonymousUser, permission: str) -> None:
    if not user.has_perm(permission):
        raise PermissionDenied


def authorise(by: User | None, permission: str) -> None:
    """No user means a command, run by whoever operates the server."""
    if by:
        require_permission(by, permission)
