from typing import Any

from celery import shared_task

from common import chores
from common.jobs.runner import LOST_CONNECTION, advance


@shared_task(
    name="common.advance_job", bind=True, autoretry_for=LOST_CONNECTION, retry_backoff=True, max_retries=8
)
def advance_job(self: Any, job_id: int, chunk_id: int | None) -> None:
    advance(job_id, chunk_id, worker=self.request.hostname or "")


@shared_task(name="common.run_chores")
def run_chores() -> None:
    chores.run_chores()
