"""Loading files as jobs, and undoing them."""

from django.core.files.base import ContentFile

from common.importing.queue import start_import, start_undo
from common.jobs.kinds import job_kind
from common.models import Job
from tests.support.records import finish_jobs


def load(kind, content, by, *, dry_run=False):
    start_import(type(job_kind(f"import_{kind}")), file=ContentFile(content, "a.csv"), by=by, dry_run=dry_run)
    job = finish_jobs()
    assert job.state == Job.State.DONE, job.problems
    return job


def undo(job, by=None):
    job.refresh_from_db()
    start_undo(job, by=by, reason="Era otro fichero")
    undoing = finish_jobs()
    assert undoing.state == Job.State.DONE, undoing.problems
    job.refresh_from_db()
    return undoing


def obstacles(job):
    job.refresh_from_db()
    return "\n".join(str(obstacle.as_problem()) for obstacle in job.handler.obstacles(job))
