"""The jobs that load a file. Each has a page, from which it can be undone."""

from typing import Any

from django.contrib.auth.models import User
from django.utils import timezone

from common.jobs.kinds import JobKind
from common.models import Job


class LoadKind(JobKind):
    def work(self, job: Job, payload: Any) -> dict[str, Any]:
        return self.load(job)

    def load(self, job: Job) -> dict[str, Any]:
        raise NotImplementedError


def record_load(kind: type[LoadKind], *, name: str, result: dict[str, Any], by: User | None) -> Job:
    """Gives a page to a load that was made at once. Call it in that load's transaction."""
    return Job.objects.create(
        kind=kind.name,
        params={"name": name, "dry_run": False, "decimal_mark": None},
        state=Job.State.DONE,
        result=result,
        started_by=by,
        finished_at=timezone.now(),
    )
