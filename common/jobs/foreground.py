"""Seeing a job through from a command, with or without a worker."""

import time
from collections.abc import Callable

from celery import current_app
from django.conf import settings
from kombu.exceptions import OperationalError as BrokerError

from common.jobs.runner import COMMAND, advance, pending_chunks
from common.models import Job

POLL_SECONDS = 0.2
PATIENCE_SECONDS = 15


def workers_are_listening() -> bool:
    """The local queue cannot be asked, and on SQLite a second writer would gain nothing."""
    if not settings.REDIS_URL:
        return False
    try:
        return bool(current_app.control.ping(timeout=1, limit=1))
    except BrokerError:
        return False


def run_to_end(job: Job, *, with_workers: bool, on_progress: Callable[[int, int], None]) -> Job:
    """Leave the job to the workers while they make progress, and do whatever they leave."""
    last_done, last_change = 0, time.monotonic()
    while job.state == Job.State.RUNNING:
        if with_workers and time.monotonic() - last_change < PATIENCE_SECONDS:
            time.sleep(POLL_SECONDS)
        else:
            advance(job.pk, next(iter(pending_chunks(job)), None), worker=COMMAND)
            with_workers = False
        job.refresh_from_db()
        progress = job.progress()
        if progress["done"] != last_done:
            last_done, last_change = progress["done"], time.monotonic()
            on_progress(progress["done"], progress["total"])
    return job
