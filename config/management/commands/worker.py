import os
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser
from django.db import connections

from common.commands import PedriscoCommand
from common.jobs.kinds import job_kinds
from common.jobs.runner import enqueue_pending
from common.models import Job
from config.celery import app

# WeasyPrint keeps its memory, so a process that has grown past this is replaced between tasks.
MAX_KILOBYTES_PER_PROCESS = 250_000


class Command(PedriscoCommand):
    help = "Run a Celery worker. On starting, it queues again whatever was left unfinished."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--queues", help="comma-separated: default, pdf (default: all)")
        parser.add_argument(
            "--concurrency", type=int, help="processes (default: one a core; one without Redis)"
        )

    def handle(self, *args: Any, queues: str | None, concurrency: int | None, **options: Any) -> None:
        for job in Job.objects.filter(state=Job.State.RUNNING):
            enqueue_pending(job)
        arguments = [
            f"--queues={queues or ','.join(sorted({kind.queue for kind in job_kinds()}))}",
            f"--concurrency={concurrency or (0 if settings.REDIS_URL else 1)}",
            f"--max-memory-per-child={MAX_KILOBYTES_PER_PROCESS}",
            f"--hostname=worker-{os.getpid()}@%h",
            f"--loglevel={'INFO' if options['verbosity'] else 'WARNING'}",
        ]
        # Its children must not inherit this process's connection.
        connections.close_all()
        app.start(["--quiet", "worker", "--without-gossip", "--without-mingle", *arguments])
