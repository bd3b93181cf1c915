"""The jobs that load a file. Each has a page, from which it can be undone."""

from typing import Any

from django.contrib.auth.models import User
from django.db import connection
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from common.importing.obstacles import Obstacle
from common.importing.reversal import obstacles_to, reverse
from common.importing.trail import Trail, records_of
from common.jobs.kinds import JobKind
from common.models import Job
from common.problems import Refused

_ADVISORY_LOCK = int.from_bytes(b"imports")
_MOST_VERSIONS_WHILE_WAITING = 10_000


class LoadKind(JobKind):
    """A job with the parameter `undoes` takes back the load of that id, whose result then has `undone_by`.

    A load is undone from the history of its records. A kind that has none overrides the last three methods.
    """

    def work(self, job: Job, payload: Any) -> dict[str, Any]:
        if "undoes" not in job.params:
            return self.load(job)
        wait_for_other_imports()
        load = Job.objects.select_for_update(no_key=True).get(pk=job.params["undoes"])
        if reason := _nothing_to_undo(load):
            raise Refused(reason)
        effects = self.undo_effects(load)
        self.undo(load, job.started_by)
        load.result["undone_by"] = job.pk
        load.save(update_fields=["result"])
        return {"effects": effects}

    def load(self, job: Job) -> dict[str, Any]:
        raise NotImplementedError

    def obstacles(self, job: Job) -> list[Obstacle]:
        """What prevents undoing it now: a few of each kind."""
        return [Obstacle(reason)] if (reason := _nothing_to_undo(job)) else self.later_work(job)

    def check_undoable(self, job: Job) -> None:
        if obstacles := self.obstacles(job):
            raise Refused(obstacle.as_problem() for obstacle in obstacles)

    def undo_context(self, job: Job) -> dict[str, Any]:
        if undoing := job.result.get("undone_by"):
            return {"undoing": Job.objects.get(pk=undoing)}
        if _nothing_to_undo(job):
            return {}
        return {"is_stored_load": True, "obstacles": self.obstacles(job)}

    def later_work(self, job: Job) -> list[Obstacle]:
        """The obstacles of a load that was stored and has not been undone."""
        if "written" not in job.result:
            return [Obstacle(_("La carga es de una versión de Pedrisco que no anotaba lo que escribía."))]
        trail = Trail(job.result["written"])
        if not trail.written_at:
            return [Obstacle(_("La carga no cambió nada, y no hay nada que deshacer."))]
        # Looking through a long load would hold a page up, and the job that undoes it looks anyway.
        return obstacles_to(trail) if trail.size <= _MOST_VERSIONS_WHILE_WAITING else []

    def undo_effects(self, job: Job) -> list[dict[str, Any]]:
        """For each kind of record, its `label` and how many are `deleted` and `restored`."""
        trail = Trail(job.result["written"])
        return [
            {
                "label": capfirst(str(model._meta.verbose_name_plural)),
                "deleted": records_of(model, trail.created(model)).count(),
                "restored": trail.changed(model).count(),
            }
            for model in trail.ranges
        ]

    def undo(self, job: Job, by: User | None) -> None:
        """All or nothing. It looks for obstacles itself, once it holds its locks."""
        reverse(Trail(job.result["written"]), by=by)


def load_kind(job: Job) -> LoadKind:
    if not isinstance(job.handler, LoadKind):
        raise Refused(_("La tarea «%(job)s» no es la carga de un fichero.") % {"job": job})
    return job.handler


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


def wait_for_other_imports() -> None:
    """Two files could lock the same records in opposite orders. SQLite has one writer anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_ADVISORY_LOCK])


def _nothing_to_undo(job: Job) -> str:
    if "undoes" in job.params:
        return _("Esta tarea deshace una carga. Para recuperarla, cargue de nuevo el fichero.")
    if job.state == Job.State.REFUSED:
        return _("La carga se rechazó y no guardó nada.")
    if job.state != Job.State.DONE:
        return _("La carga no ha terminado.")
    if job.params["dry_run"]:
        return _("Fue solo una comprobación y no guardó nada.")
    return _("La carga ya se ha deshecho.") if "undone_by" in job.result else ""
