from claims.importing import job  # noqa: F401
from claims.services import archives, bulk_approval, preview, season  # noqa: F401
