"""Queueing an import: of a file just received, or of one that an earlier job keeps; and its undoing."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.core.files import File
from django.db import OperationalError
from django.utils.translation import gettext as _

from common.importing.jobs import ImportJob
from common.importing.loads import LoadKind, load_kind
from common.jobs.runner import AlreadyRunning, start_job
from common.models import Job
from common.permissions import require_permission
from common.problems import Refused

_LOCK = "import"


def start_import(
    kind: type[ImportJob], *, file: "File[bytes]", by: User, dry_run: bool, decimal_mark: str = ""
) -> Job:
    kind.check_upload(file)
    params = {"name": file.name, "dry_run": dry_run, "decimal_mark": decimal_mark or None}
    return _start(kind, file, by, params)


def check_again(
    job: Job,
    *,
    by: User,
    mapping: Mapping[str, str],
    decimal_mark: str,
    answers: Mapping[str, str] | None = None,
) -> Job:
    """Preview the job's file with other answers."""
    reading = {"mapping": dict(mapping), "decimal_mark": decimal_mark or None, "answers": dict(answers or {})}
    return _repeat(job, by, reading | {"dry_run": True, "previewed": None})


def confirm_preview(job: Job, *, by: User) -> Job:
    if job.state != Job.State.DONE or not job.params["dry_run"]:
        raise Refused(_("Solo se confirma una comprobación terminada y sin errores."))
    previewed = {"previewed": job.result["counts"], "previewed_movement": job.result.get("movement")}
    return _repeat(job, by, previewed | {"dry_run": False})


def start_undo(job: Job, *, by: User | None, reason: str, enqueue: bool = True) -> Job:
    """The job that undoes a load is of the load's own kind, so the same people may start it and see it."""
    kind = load_kind(job)
    if by:
        require_permission(by, kind.permission)
    kind.check_undoable(job)
    params = {"undoes": job.pk, "reason": reason, "name": job.params["name"], "dry_run": False}
    return _start_alone(type(kind), by=by, params=params | {"decimal_mark": None}, enqueue=enqueue)


def require_file(job: Job) -> None:
    if not job.source or not job.source.storage.exists(job.source.name or ""):
        raise Refused(_("El fichero ya no se conserva. Cárguelo de nuevo."))


def _repeat(job: Job, by: User, changes: dict[str, Any]) -> Job:
    kind: Any = type(job.handler)
    require_file(job)
    return _start(kind, job.source, by, job.params | changes)


def _start(kind: type[ImportJob], source: "File[bytes]", by: User, params: dict[str, Any]) -> Job:
    require_permission(by, kind.permission)
    return _start_alone(kind, by=by, params=params, source=source)


def _start_alone(kind: type[LoadKind], **details: Any) -> Job:
    # Asked before writing, because on SQLite a write would wait for that import to end.
    if running := Job.objects.filter(lock=_LOCK, state=Job.State.RUNNING).first():
        raise Refused(
            _("%(cause)s Los ficheros se cargan de uno en uno.") % {"cause": AlreadyRunning(running)}
        )
    try:
        return start_job(kind, lock=_LOCK, **details)
    except OperationalError as busy:
        raise Refused(_("La base de datos está ocupada. Inténtelo de nuevo en unos minutos.")) from busy
