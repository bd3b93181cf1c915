from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied

LOAD_RECINTOS = "parcels.change_recinto"
LOAD_TERRITORY = "parcels.change_municipality"


def authorise(by: User | None, permission: str) -> None:
    """No user means a command, run by whoever operates the server."""
    if by and not by.has_perm(permission):
        raise PermissionDenied
