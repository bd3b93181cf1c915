from typing import Any

from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from common.commands import PedriscoCommand
from common.jobs.runner import resume_job
from common.models import Job
from common.problems import Problem, Refused


class Command(PedriscoCommand):
    help = "Queue again what is left of a job, as its page's button does. Workers then finish it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("job", nargs="?", type=int, help="its number (default: every job under way)")

    def handle(self, *args: Any, job: int | None, **options: Any) -> None:
        if job is not None:
            if not (chosen := Job.objects.filter(pk=job).first()):
                raise Refused(_("No existe la tarea %(number)d.") % {"number": job})
            self._resume(chosen)
            return
        # An interrupted job may be an old upload that nobody wants any more, so it has to be named.
        for stopped in Job.objects.filter(state=Job.State.FAILED):
            message = _("«%(job)s» está interrumpida. Para reanudarla: pedrisco resume %(number)d")
            self.note(message % {"job": stopped, "number": stopped.pk})
        if not (under_way := Job.objects.filter(state=Job.State.RUNNING).order_by("pk")):
            self.stdout.write(_("No hay ninguna tarea en curso."))
        for running in under_way:
            self._resume(running)

    def _resume(self, job: Job) -> None:
        resume_job(job)
        job.refresh_from_db()
        if job.state == Job.State.FAILED:
            raise Refused(Problem(**problem) for problem in job.problems)
        self.stdout.write(_("Reanudada: %(job)s.") % {"job": job})
