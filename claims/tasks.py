"""Importing these modules registers their kinds of job."""

import claims.history.job
import claims.importing.job
import claims.mending.stage_jobs
import claims.settlements.answers_to_doubts
import claims.settlements.archives
import claims.settlements.bulk_approval
import claims.settlements.preview
import claims.settlements.season  # noqa: F401
