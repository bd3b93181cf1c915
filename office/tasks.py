"""The office's chores."""

from common.chores import chore
from common.importing.retention import purge_uploads, retention_period
from policies.models import Insurer

chore(purge_uploads)


@retention_period
def upload_retention_days() -> int | None:
    return Insurer.current().upload_retention_days
