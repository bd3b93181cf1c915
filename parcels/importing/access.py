from django.contrib.auth.models import User

from common.permissions import require_permission

LOAD_RECINTOS = "parcels.change_recinto"
LOAD_TERRITORY = "parcels.change_municipality"


def authorise(by: User | None, permission: str) -> None:
    """No user means a command, run by whoever operates the server."""
    if by:
        require_permission(by, permission)
