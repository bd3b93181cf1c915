"""Starting, running and resuming jobs. Running a chunk twice, or two at once, is always safe."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

from celery import current_app
from django.contrib.auth.models import User
from django.core.files import File
from django.db import IntegrityError, InterfaceError, OperationalError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from kombu.exceptions import OperationalError as BrokerError

from common.jobs.kinds import Chunk, JobKind
from common.jobs.sqlite_turns import give_way
from common.languages import speaking
from common.models import Job, JobChunk
from common.problems import Problem, Refused

logger = logging.getLogger(__name__)

COMMAND = "command"
"""The worker's name when a command runs the chunks itself."""

LOST_CONNECTION = (InterfaceError, OperationalError)


class AlreadyRunning(Refused):
    def __init__(self, job: Job) -> None:
        super().__init__(_("Ya está en curso la tarea «%(job)s».") % {"job": job})
        self.job = job


@transaction.atomic
def start_job(
    kind: type[JobKind],
    *,
    by: User | None,
    params: dict[str, Any] | None = None,
    source: "File[bytes] | None" = None,
    lock: str = "",
    enqueue: bool = True,
) -> Job:
    """Only one job with a given `lock` runs at a time. Without `enqueue`, the caller runs the chunks."""
    job = Job(kind=kind.name, params=params or {}, source=source, lock=lock, started_by=by)
    _save_as_running(job)
    _add_chunks(job, job.handler.split(job))
    if enqueue:
        transaction.on_commit(partial(enqueue_pending, job))
    return job


@transaction.atomic
def resume_job(job: Job) -> None:
    job = Job.objects.select_for_update(no_key=True).get(pk=job.pk)
    if job.state in (Job.State.DONE, Job.State.REFUSED):
        raise Refused(_("La tarea ya ha terminado."))
    job.state, job.problems, job.finished_at = Job.State.RUNNING, [], None
    _save_as_running(job)
    transaction.on_commit(partial(enqueue_pending, job))


def _add_chunks(job: Job, chunks: Iterable[Chunk]) -> bool:
    rows = [JobChunk(job=job, payload=chunk.payload, size=chunk.size) for chunk in chunks]
    return bool(JobChunk.objects.bulk_create(rows, batch_size=500))


def _save_as_running(job: Job) -> None:
    try:
        with transaction.atomic():
            job.save()
    except IntegrityError:
        if other := Job.objects.filter(lock=job.lock, state=Job.State.RUNNING).first():
            raise AlreadyRunning(other) from None
        job.save()


def pending_chunks(job: Job) -> list[int]:
    return list(job.chunks.filter(done_at=None).values_list("pk", flat=True))


def enqueue_pending(job: Job) -> None:
    task = current_app.tasks["common.advance_job"]
    # With nothing pending, one message is still needed to conclude the job.
    chunk_ids: Sequence[int | None] = pending_chunks(job) or (None,)
    try:
        for chunk_id in chunk_ids:
            task.apply_async((job.pk, chunk_id), queue=job.handler.queue)
    except BrokerError:
        logger.exception("Job %s could not be queued", job.pk)
        _stop(job, Job.State.FAILED, [Problem(_("La cola de tareas no responde. Reanude cuando vuelva."))])


def advance(job_id: int, chunk_id: int | None, *, worker: str) -> None:
    """Run one chunk if it is still to do, and conclude the job if that was the last."""
    job = Job.objects.filter(pk=job_id, state=Job.State.RUNNING).first()
    if job:
        with speaking(job.language):
            _advance(job, chunk_id, worker)


def _advance(job: Job, chunk_id: int | None, worker: str) -> None:
    try:
        give_way()
        _run_chunk(job, chunk_id, worker)
        _conclude(job, enqueue=worker != COMMAND)
    except Refused as refusal:
        _stop(job, Job.State.REFUSED, refusal.problems)
    except LOST_CONNECTION:
        raise
    except Exception:
        logger.exception("Job %s failed", job.pk)
        _stop(
            job,
            Job.State.FAILED,
            [Problem(_("Un error inesperado ha detenido la tarea; consta en el registro."))],
        )


@transaction.atomic
def _run_chunk(job: Job, chunk_id: int | None, worker: str) -> None:
    chunk = job.chunks.select_for_update().filter(pk=chunk_id or 0, done_at=None).first()
    if chunk:
        chunk.result = job.handler.work(job, chunk.payload)
        chunk.worker, chunk.done_at = worker, timezone.now()
        chunk.save(update_fields=["result", "worker", "done_at"])


@transaction.atomic
def _conclude(job: Job, *, enqueue: bool) -> None:
    running = Job.objects.select_for_update(no_key=True).filter(pk=job.pk, state=Job.State.RUNNING).first()
    if not running or job.chunks.filter(done_at=None).exists():
        return
    if _add_chunks(running, job.handler.leftovers(running)):
        if enqueue:
            transaction.on_commit(partial(enqueue_pending, running))
        return
    running.result = job.handler.conclude(running, list(job.chunks.values_list("result", flat=True)))
    running.state, running.finished_at = Job.State.DONE, timezone.now()
    running.save()


def _stop(job: Job, state: Job.State, problems: list[Problem]) -> None:
    Job.objects.filter(pk=job.pk, state=Job.State.RUNNING).update(
        state=state, problems=[asdict(problem) for problem in problems], finished_at=timezone.now()
    )
