"""Uploaded files hold personal data, so they are kept only for as long as the office says."""

from collections.abc import Callable
from datetime import timedelta
from glob import escape
from pathlib import Path

from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from common.importing.jobs import ImportJob
from common.jobs.kinds import job_kinds
from common.models import Job

_PERSONAL = {"changes", "warnings", "questions", "answers"}
"""The keys of a job's result and parameters that quote its file."""

_periods: list[Callable[[], int | None]] = []


def retention_period(days: Callable[[], int | None]) -> Callable[[], int | None]:
    """Registers who knows the office's period. None is for ever."""
    _periods[:] = [days]
    return days


def retention_days() -> int | None:
    return _periods[0]() if _periods else None


def stated_retention() -> str:
    if (days := retention_days()) is None:
        return _("El fichero se conserva sin plazo; puede fijarse uno en la entidad aseguradora.")
    message = ngettext(
        "El fichero se borra al cabo de %(days)d día.", "El fichero se borra al cabo de %(days)d días.", days
    )
    return message % {"days": days}


def expired_uploads() -> list[int]:
    """The ids of the jobs to purge. A preview waits for its confirmation, with which it shares a file."""
    if (days := retention_days()) is None:
        return []
    is_over = Q(finished_at__lt=timezone.now() - timedelta(days))
    still_needed = Job.objects.filter(source=OuterRef("source")).exclude(source="").exclude(is_over)
    kinds = [kind.name for kind in job_kinds() if isinstance(kind, ImportJob)]
    expired = Job.objects.filter(is_over, ~Exists(still_needed), kind__in=kinds)
    return list(expired.exclude(result__has_key="purged_on").values_list("pk", flat=True))


def purge_uploads() -> int:
    """Returns how many jobs it purged. Each keeps its counts, and what undoing it needs."""
    return sum(map(_purge, expired_uploads()))


@transaction.atomic
def _purge(job_id: int) -> bool:
    job = Job.objects.select_for_update(no_key=True).get(pk=job_id)
    if job.state == Job.State.RUNNING or "purged_on" in job.result:
        return False
    if job.source:
        # Before the commit, so that a failure leaves the job to be purged again.
        file = Path(job.source.path)
        for path in (file, *file.parent.glob(f"{escape(file.name)}.{job.pk}.*")):
            path.unlink(missing_ok=True)
    if job.state == Job.State.FAILED:
        # It can no longer be resumed. Its one chunk may have been stored before it stopped.
        stored = job.chunks.exclude(done_at=None).values_list("result", flat=True).first()
        job.state, job.result = (Job.State.DONE, stored) if stored else (Job.State.REFUSED, {})
    job.result = {key: value for key, value in job.result.items() if key not in _PERSONAL}
    job.result["purged_on"] = timezone.localdate().isoformat()
    job.params = {key: value for key, value in job.params.items() if key not in _PERSONAL}
    job.source, job.problems = "", []
    job.save()
    job.chunks.update(result=None)
    return True
