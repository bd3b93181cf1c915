from claims.importing import job  # noqa: F401
from claims.services import preview, season  # noqa: F401
