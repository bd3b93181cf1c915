from claims.importing import job  # noqa: F401
from claims.services import (  # noqa: F401
    archives,
    bulk_approval,
    history_job,
    preview,
    season,
)
